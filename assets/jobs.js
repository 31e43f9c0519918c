// The browser's side of dashboard/ui/jobs.py: gives each job a slot of the tray, whose background callback does the rest.
(function () {
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const slots = new Map();
  const waiting = new Map();
  // An automatic job starts once, or a Cancel would be undone by the next redraw.
  const started = new Set();
  let markers = [];

  function take(request) {
    if ([...slots.values()].some(({ key }) => key === request.key)) return;
    if (request.does === "start") started.add(request.key);
    const slot = [...document.querySelectorAll("#jobs .job").keys()].find((place) => !slots.has(place));
    if (slot === undefined) return waiting.set(request.key, request);
    waiting.delete(request.key);
    slots.set(slot, { ...request });
    setProps(`job-request-${slot}`, { data: { ...request, slot, once: Math.random() } });
  }

  function redrawIfShown({ key }) {
    if (markers.some((marker) => marker.shown && marker.key === key)) setProps("refresh", { data: Math.random() });
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.("[data-job]");
    if (button) take({ ...JSON.parse(button.dataset.job), does: "start" });
  });

  // Dash gives up a callback whose poll fails. The next page that is drawn names the jobs again.
  window.addEventListener("server-lost", () => {
    for (const slot of slots.keys()) setProps(`job-${slot}`, { hidden: true });
    slots.clear();
  });

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.jobs = {
    drawn(_page, _tray, found) {
      markers = found;
      const wanted = markers.filter(({ does, key }) => does === "follow" || (does === "start" && !started.has(key)));
      setTimeout(() => wanted.forEach(take));
    },
    running(hidden, request) {
      const job = slots.get(request?.slot);
      if (hidden || job?.does !== "start") return;
      job.does = "follow";
      redrawIfShown(job);
    },
    ended(_token, request) {
      slots.delete(request.slot);
      redrawIfShown(request);
      [...waiting.values()].forEach(take);
    },
  };
})();
