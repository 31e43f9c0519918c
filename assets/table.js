// The component behind dashboard/ui/widgets.py's TableView. React sets every cell as text.
window.darkfigure = window.darkfigure || {};
window.darkfigure.TableView = function ({ title, columns, rows, highlight, patches, keys }) {
  const h = window.React.createElement;
  const align = (column) => (column.kind === "text" || column.kind === "status" ? undefined : "numeric");

  // A column of numbers starts with the largest, one of words with A. Cells without a value stay at the bottom.
  const [sort, setSort] = window.React.useState(null);
  const sorted = keys && sort ? columns.findIndex((column) => column.label === sort.label) : -1;
  const order = rows.map((_, place) => place);
  if (sorted >= 0) {
    order.sort((one, other) => {
      const [a, b] = [keys[one][sorted], keys[other][sorted]];
      if (a === null || b === null) return (a === null) - (b === null);
      const rising = typeof a === "number" ? a - b : a.localeCompare(b, "en", { numeric: true });
      return sort.rising ? rising : -rising;
    });
  }
  const sorter = (column, key) => {
    const onClick = () => setSort({ label: column.label, rising: key === sorted ? !sort.rising : !align(column) });
    return h("button", { className: "sorter", onClick }, column.label);
  };

  const heading = (column, key) =>
    h("th", { key, scope: "col", className: align(column), "aria-sort": key === sorted ? (sort.rising ? "ascending" : "descending") : undefined },
      keys ? sorter(column, key) : column.label,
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
    h("table", { className: "figures" }, h("thead", null, h("tr", null, columns.map(heading))), h("tbody", null, order.map((place) => row(rows[place], place)))));
};
