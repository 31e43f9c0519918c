// Moves through the slides of dashboard/pages/present.py. The link holds the slide on show and the topics left out.
(function () {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const query = () => new URLSearchParams(location.search);
  const skipped = () => new Set((query().get("skip") || "").split(",").filter(Boolean));
  const current = () => Number.parseInt(query().get("slide"), 10) || 1;

  function show(number, skip = skipped()) {
    const chosen = all(".slide").filter((slide) => !skip.has(slide.dataset.topic));
    const place = Math.max(1, Math.min(number, chosen.length));
    all(".slide").forEach((slide) => slide.toggleAttribute("data-shown", slide === chosen[place - 1]));
    all("[data-choose]").forEach((choice) => choice.setAttribute("aria-pressed", !skip.has(choice.dataset.choose)));
    document.getElementById("slide-number").textContent = `${place} / ${chosen.length}`;
    const url = new URL(location.href);
    url.searchParams.set("slide", place);
    if (skip.size) url.searchParams.set("skip", [...skip].join(","));
    else url.searchParams.delete("skip");
    history.replaceState(history.state, "", url);
  }

  const actions = {
    next: () => show(current() + 1),
    previous: () => show(current() - 1),
    first: () => show(1),
    last: () => show(Infinity),
    screen: () => (document.fullscreenElement ? document.exitFullscreen() : document.getElementById("deck").requestFullscreen?.()),
    leave: () => document.getElementById("leave").click(),
  };
  const keys = {
    ArrowRight: "next", ArrowDown: "next", PageDown: "next", " ": "next",
    ArrowLeft: "previous", ArrowUp: "previous", PageUp: "previous",
    Home: "first", End: "last", f: "screen", Escape: "leave",
  };

  document.addEventListener("keydown", (event) => {
    const action = actions[keys[event.key]];
    if (!action || !document.getElementById("deck") || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === " " && event.target.closest("button")) return;
    const openMenu = document.querySelector(".deck-bar [aria-expanded=true]");
    // Within the menu, these keys are its own.
    if (event.target.closest(".dropup") && (openMenu ? ["Escape", "ArrowDown", "ArrowUp"] : ["ArrowDown"]).includes(event.key)) return;
    event.preventDefault();
    openMenu?.click();
    if (!(openMenu && event.key === "Escape")) action();
  });

  document.addEventListener("click", ({ target }) => {
    actions[target.closest?.("[data-deck]")?.dataset.deck]?.();
    const topic = target.closest?.("[data-choose]")?.dataset.choose;
    if (!topic) return;
    const skip = skipped();
    if (!skip.delete(topic)) skip.add(topic);
    show(current(), skip);
  });

  // Dash draws the page after this script has run.
  new MutationObserver(() => {
    if (document.getElementById("slide-number") && !document.querySelector(".slide[data-shown]")) show(current());
  }).observe(document.body, { childList: true, subtree: true });
})();
