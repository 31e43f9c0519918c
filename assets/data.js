// Uploads for the Data page. A file that cannot be used leaves the scenario on show as it is.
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
      show(answer.scenario);
    };
    request.send(file);
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-upload]");
    if (button) {
      const chooser = element("input", { type: "file" });
      chooser.onchange = () => chooser.files[0] && upload(chooser.files[0], button.dataset.upload);
      chooser.click();
    }
    if (target.closest("[data-typed]")) upload(new File([document.getElementById("typed-table").value], "Typed table"));
  });

  for (const type of ["dragover", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!document.querySelector(".drop-zone") || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      if (type === "drop") upload(event.dataTransfer.files[0]);
    });
  }
})();
