// Uploads and typed tables. A file that cannot be used leaves the scenario on show as it is.
(function () {
  const show = (scenario) => window.dash_clientside.shell.navigate({ scenario });
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  function report(...children) {
    const status = document.getElementById("upload-status");
    status?.replaceChildren(...children);
    if (children.length) status?.scrollIntoView({ block: "center" });
  }

  function refuse({ error, scenario }) {
    const note = element("div", { className: "note note-warning" });
    note.append(element("p", { textContent: error }));
    if (scenario) {
      const open = element("button", { className: "btn btn-sm btn-outline-primary", textContent: "Open it to put this right" });
      open.onclick = () => (report(), show(scenario));
      note.append(open);
    }
    report(note);
  }

  function upload(file, spellsOf = "") {
    const bar = element("progress", { ariaLabel: "Upload" });
    report(bar);
    const sheet = document.getElementById("sheet-name").value;
    const request = new XMLHttpRequest();
    request.open("POST", `upload?${new URLSearchParams({ name: file.name, spells_of: spellsOf, sheet })}`);
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => (loaded < total ? (bar.value = loaded / total) : bar.removeAttribute("value"));
    request.onloadend = () => {
      const answer = request.response || { error: "The file did not arrive. Check its size and that darkfigure is still running, and try again." };
      if (answer.error) return refuse(answer);
      report();
      document.querySelectorAll(".other-ways details").forEach((fold) => (fold.open = false));
      window.scrollTo(0, 0);
      show(answer.scenario);
    };
    request.send(file);
  }

  function chooseFile(use) {
    const chooser = element("input", { type: "file" });
    chooser.onchange = () => chooser.files[0] && use(chooser.files[0]);
    chooser.click();
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-upload]");
    if (button) chooseFile((file) => upload(file, button.dataset.upload));
    // A scenario file is small, and goes to a callback. The start of a larger file is enough to have it refused.
    const store = target.closest("[data-read-into]")?.dataset.readInto;
    if (store) chooseFile(async (file) => window.dash_clientside.set_props(store, { data: { text: await file.slice(0, 400_000).text(), once: Math.random() } }));
    if (target.closest("[data-typed]")) useTypedTable();
  });

  const boxes = () => [...document.querySelectorAll("#typed-grid input")];

  // There are always at least eight boxes, and two empty ones at the end.
  function growGrid(wanted = Math.max(8, boxes().findLastIndex((box) => box.value) + 3)) {
    for (let times = boxes().length + 1; times <= Math.min(wanted, 500); times++) {
      const label = element("label", { textContent: ["once", "twice"][times - 1] || `${times} times` });
      label.append(element("input", { className: "form-control", inputMode: "numeric", autocomplete: "off" }));
      document.getElementById("typed-grid").append(label);
    }
  }

  function useTypedTable() {
    const pasted = document.getElementById("typed-table").value;
    const rows = boxes().flatMap((box, place) => (box.value.trim() ? [`${place + 1}\t${box.value.trim()}`] : []));
    if (rows.length && pasted.trim()) return refuse({ error: "There are numbers in the boxes and a pasted table. Empty one of the two." });
    if (!rows.length && !pasted.trim()) return refuse({ error: "The table is empty. Type how many people were recorded once, twice and so on." });
    upload(new File([rows.length ? ["count\tfrequency", ...rows].join("\n") : pasted], "Typed table"));
  }

  document.addEventListener("toggle", ({ target }) => target.querySelector("#typed-grid") && growGrid(), true);
  document.addEventListener("input", ({ target }) => target.closest("#typed-grid") && growGrid());
  document.addEventListener("keydown", ({ target, key }) => {
    if (key !== "Enter" || !target.closest?.("#typed-grid")) return;
    if (target.value) boxes()[boxes().indexOf(target) + 1]?.focus();
    else useTypedTable();
  });

  // One row or column of cells from Excel fills a box each. A whole table goes to the text box.
  document.addEventListener("paste", (event) => {
    const first = boxes().indexOf(event.target);
    const text = event.clipboardData.getData("text").replace(/\r/g, "").replace(/\n$/, "");
    const cells = text.split(/[\t\n]/);
    if (first < 0 || cells.length < 2) return;
    event.preventDefault();
    if ((text.includes("\t") && text.includes("\n")) || first + cells.length > 500) return (document.getElementById("typed-table").value = text);
    growGrid(first + cells.length + 2);
    cells.forEach((cell, place) => (boxes()[first + place].value = cell));
  });

  for (const type of ["dragover", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!document.querySelector(".drop-zone") || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      if (type === "drop") upload(event.dataTransfer.files[0]);
    });
  }
})();
