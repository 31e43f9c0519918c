// The component behind dashboard/ui/widgets.py's TableView. React sets every cell as text.
window.darkfigure = window.darkfigure || {};
window.darkfigure.TableView = function ({ title, columns, rows, highlight, patches }) {
  const h = window.React.createElement;
  const align = (column) => (column.kind === "text" || column.kind === "status" ? undefined : "numeric");

  const heading = (column, key) =>
    h("th", { key, scope: "col", className: align(column) },
      column.label,
      column.help && h(window.darkfigure.HelpView, { text: column.help }));

  const content = (text, index, patch) => {
    if (index === 0 && patch) return h("button", { className: "row-choice" }, text);
    if (columns[index].kind === "status" && text) return h("span", { className: "tag", "data-status": text }, text);
    return text;
  };

  const row = (cells, key) =>
    h("tr", { key, "data-patch": patches[key] || undefined, "aria-current": key === highlight || undefined },
      cells.map((text, index) => h("td", { key: index, className: align(columns[index]) }, content(text, index, patches[key]))));

  return h("div", { className: "table-scroll", tabIndex: 0, role: "group", "aria-label": title },
    h("table", { className: "figures" }, h("thead", null, h("tr", null, columns.map(heading))), h("tbody", null, rows.map(row))));
};
