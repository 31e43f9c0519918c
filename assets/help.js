// The component behind dashboard/ui/widgets.py's HelpView: a question mark with a dash-bootstrap-components tooltip.
window.darkfigure = window.darkfigure || {};
window.darkfigure.HelpView = function ({ text }) {
  const { createElement: h, Fragment, useId } = window.React;
  const id = useId();
  return h(Fragment, null,
    h("button", { id, className: "help", "aria-label": text }, "?"),
    h(window.dash_bootstrap_components.Tooltip, { target: id, placement: "bottom", fade: false }, text));
};
