// The browser's side of dashboard/ui: controls become merge patches, and links change page without a reload.
(function () {
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const on = (type, selector, handle) =>
    document.addEventListener(type, (event) => {
      const element = event.target.closest?.(selector);
      if (element) handle(element, event);
    });

  // Patches are resent until the page has caught up, so a quick second change does not undo the first.
  let pending = [];
  function send(patch) {
    pending.push(patch);
    document.body.classList.add("busy");
    setProps("notices", { children: [] });
    setProps("patches", { data: { patches: [...pending], once: Math.random() } });
  }

  // A redraw can replace the element that has the focus. Its namesake then takes over, so the keyboard keeps its place.
  const nameOf = (element) => element.id || element.ariaLabel || `${element.tagName} ${element.textContent}`;
  let focused = "";
  document.addEventListener("focusin", ({ target }) => (focused = nameOf(target)));
  const namesake = (name) => [...document.querySelectorAll("a, button, input, select, summary")].find((element) => nameOf(element) === name);
  function resume() {
    if (focused && document.activeElement === document.body) (namesake(focused) || document.getElementById("main"))?.focus({ preventScroll: true });
    if (waiting && !document.querySelector("#notices .notice-warning")) namesake(waiting)?.click();
    waiting = "";
  }

  function visit(url) {
    if (url.href === location.href) return setProps("refresh", { data: Math.random() });
    if (url.pathname !== location.pathname) window.scrollTo(0, 0);
    document.body.classList.add("busy");
    history.pushState({}, "", url);
    window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
  }

  // Text that is not plainly a number goes as text, and the server says what is wrong with it.
  function number(text) {
    const plain = /^[1-9]\d{0,2}([, ]\d{3})+(\.\d+)?$/.test(text) ? text.replace(/[, ]/g, "") : text.replace(",", ".");
    return Number.isFinite(Number(plain)) ? Number(plain) : text;
  }

  function commit(field, input) {
    const text = input.value.trim();
    const read = { json: JSON.parse, number, numbers: (list) => list.split(/[,; ]+/).filter(Boolean).map(number) }[field.dataset.kind] || String;
    send(JSON.parse(field.dataset.path).reduceRight((inner, key) => ({ [key]: inner }), text ? read(text) : null));
  }

  on("change", "[data-path]", (field, { target }) => {
    // A date box reports a year that is still being typed, such as 0002.
    if (!(field.dataset.kind === "date" && target.value && target.value < "1000")) commit(field, target);
  });

  on("click", "[data-patch]", (element, event) => {
    if (!event.target.closest(".help")) send(JSON.parse(element.dataset.patch));
  });

  // A link that is clicked while a change is on its way still names the old scenario, so the click waits for the new one.
  let waiting = "";
  document.addEventListener("click", (event) => {
    const link = pending.length && event.target.closest?.("a[href], [data-copy]");
    if (!link) return;
    event.preventDefault();
    event.stopPropagation();
    waiting = nameOf(link);
  }, true);

  on("click", "a[data-link]", (link, event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    visit(new URL(link.href));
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
      document.body.classList.remove("busy");
      pending = [];
    }
    if (response instanceof Error) throw response;
    return response;
  };

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.shell = {
    navigate({ scenario }) {
      const url = new URL(location.href);
      url.searchParams.set("s", scenario);
      visit(url);
    },
    drawn() {
      pending = [];
      requestAnimationFrame(resume);
      document.body.classList.remove("busy");
    },
  };
})();
