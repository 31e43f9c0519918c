// What surrounds a page: the skip link, notices, copying the link, and word that the server is gone.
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
      setProps("link-copied", { is_open: true });
      setTimeout(() => document.getElementById("link-control") && setProps("link-copied", { is_open: false }), 2000);
    } catch {
      // Browsers offer the clipboard only over HTTPS and on this computer.
      window.prompt("Copy this link", url.href);
    }
  });

  // Where the browser keeps nothing, the note is shown each time.
  // It outlives a redraw of the page on which it first appeared.
  const shownAt = new Map();
  function firstTime(name) {
    if (shownAt.has(name)) return shownAt.get(name) === location.pathname;
    try {
      const seen = localStorage.getItem(name);
      localStorage.setItem(name, "seen");
      if (!seen) shownAt.set(name, location.pathname);
      return !seen;
    } catch {
      return true;
    }
  }

  window.darkfigure = window.darkfigure || {};
  window.darkfigure.OnceView = function ({ name, text }) {
    const shown = firstTime(name);
    return shown ? window.React.createElement("p", { className: "note once", role: "status" }, text) : null;
  };

  window.darkfigure.AccentView = function ({ variables }) {
    window.React.useLayoutEffect(() => Object.entries(variables).forEach(([name, value]) => document.documentElement.style.setProperty(name, value)));
    return null;
  };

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
