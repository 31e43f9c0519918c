// What surrounds a page: menus, explanations, copying the link, and word that the server is gone.
(function () {
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const on = (type, selector, handle) =>
    document.addEventListener(type, (event) => {
      const element = event.target.closest?.(selector);
      if (element) handle(element, event);
    });

  on("click", "[data-skip]", (_, event) => {
    event.preventDefault();
    document.getElementById("main").focus();
  });

  on("click", "[data-dismiss=notice]", () => setProps("notices", { children: [] }));

  on("click", "[data-copy]", async (button) => {
    const url = new URL(location.href);
    url.searchParams.set("s", button.dataset.copy);
    try {
      await navigator.clipboard.writeText(url.href);
      showTip(button, "Link copied");
    } catch {
      // Browsers offer the clipboard only over HTTPS and on this computer.
      window.prompt("Copy this link", url.href);
    }
  });

  function closeMenus(except) {
    document.querySelectorAll("details.menu[open]").forEach((menu) => (menu.open = menu === except));
  }
  document.addEventListener("click", ({ target }) => closeMenus(target.closest("a, button") ? null : target.closest("details.menu")));
  on("keydown", ".menu-form input", (_, { key }) => key === "Enter" && closeMenus());

  // One floating explanation serves every help mark, so that no scrolling table can clip it.
  const tip = Object.assign(document.createElement("div"), { className: "tip", hidden: true, role: "status" });
  document.body.append(tip);
  function showTip(element, text) {
    Object.assign(tip, { textContent: text, hidden: false });
    const box = element.getBoundingClientRect();
    const left = Math.min(box.left + box.width / 2 - tip.offsetWidth / 2, window.innerWidth - tip.offsetWidth - 8);
    const below = box.bottom + tip.offsetHeight + 8 < window.innerHeight;
    tip.style.left = `${Math.max(8, left)}px`;
    tip.style.top = `${below ? box.bottom + 8 : box.top - tip.offsetHeight - 8}px`;
  }
  const hideTip = () => (tip.hidden = true);
  for (const type of ["mouseover", "focusin"]) on(type, "[data-help]", (mark) => showTip(mark, mark.dataset.help));
  for (const type of ["mouseout", "focusout"]) on(type, "[data-help], [data-copy]", hideTip);
  window.addEventListener("scroll", hideTip, { passive: true });
  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    hideTip();
    document.querySelector("details.menu[open] > summary")?.focus();
    closeMenus();
  });

  // Dash says nothing when the server is gone or the session has ended, and the page would seem to hang.
  const offline = Object.assign(document.createElement("div"), { className: "notice notice-warning offline", hidden: true, role: "alert" });
  document.body.append(offline);
  const fetchFromServer = window.fetch;
  window.fetch = async (...request) => {
    const response = await fetchFromServer(...request).catch((error) => error);
    if (response.status === 401) location.reload();
    offline.hidden = response.status < 400 || response.name === "AbortError";
    if (!offline.hidden) {
      offline.textContent = "The server did not answer, so this page is out of date. Nothing is lost: reload it in a moment.";
      window.dispatchEvent(new Event("server-lost"));
    }
    if (response instanceof Error) throw response;
    return response;
  };
})();
