// The component behind dashboard/ui/widgets.py's HelpView: a question mark with a dash-bootstrap-components tooltip.
// The tooltip exists only while it is on show, as a page has dozens of marks and idle ones slow every redraw.
window.darkfigure = window.darkfigure || {};
window.darkfigure.HelpView = function ({ text }) {
  const { createElement: h, Fragment, useId, useState } = window.React;
  const id = useId();
  const [open, setOpen] = useState(false);
  const [show, hide] = [() => setOpen(true), () => setOpen(false)];
  const events = { onMouseEnter: show, onFocus: show, onMouseLeave: hide, onBlur: hide, onKeyDown: ({ key }) => key === "Escape" && hide() };
  return h(Fragment, null,
    h("button", { id, className: "help", "aria-label": text, ...events }, "?"),
    open && h(window.dash_bootstrap_components.Tooltip, { target: id, is_open: true, trigger: "", placement: "bottom", fade: false }, text));
};
