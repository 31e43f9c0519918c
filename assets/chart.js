// The component behind dashboard/ui/widgets.py's ChartView: a Plotly chart that fits its box.
(function () {
  const NARROW = 430;
  const NAMED = 640;
  const ROW = 50;
  const LEGEND_ROW = 22;
  const LABEL = 64;
  const AXIS = 90;

  // Words on both sides would leave a phone no room for the plot, so each row's words go above it.
  function stacked({ data, layout }, words) {
    const { yaxis2, ...rest } = layout;
    const labels = words.map((text, y) => ({
      text, y, x: 0, xref: "paper", xanchor: "left", yanchor: "bottom", yshift: 7, align: "left", showarrow: false, font: { size: 12 }, bgcolor: "white", borderpad: 0,
    }));
    return {
      data: data.filter((trace) => trace.yaxis !== "y2"),
      layout: {
        ...rest,
        bargap: 0.72,
        xaxis: { ...layout.xaxis, nticks: 4, tickangle: 0, tickvals: layout.xaxis.tickvals?.filter((_, place, all) => all.length < 5 || place % 2 === 0) },
        yaxis: { ...layout.yaxis, showticklabels: false, range: [words.length - 0.6, -0.9] },
        annotations: [...(layout.annotations || []).map((note) => ({ ...note, xanchor: "left" })), ...labels],
      },
    };
  }

  // Names beside the lines would leave a phone no room for the lines.
  function withLegend({ data, layout }) {
    const { yaxis2, ...rest } = layout;
    const annotations = layout.annotations.filter((note) => note.name !== "leader");
    return { data: data.filter((trace) => trace.yaxis !== "y2"), layout: { ...rest, annotations, showlegend: true } };
  }

  // Where the figures on a series would run into each other, only its ends keep theirs.
  function endsOnly({ data, layout }) {
    const ends = (texts) => texts.map((text, place) => (place === 0 || place === texts.length - 1 ? text : ""));
    return { layout, data: data.map((trace) => (Array.isArray(trace.text) ? { ...trace, text: ends(trace.text) } : trace)) };
  }

  // On a slide, type grows with the screen.
  function scaled(value, factor) {
    if (!value || typeof value !== "object") return value;
    if (Array.isArray(value)) return value.map((item) => scaled(item, factor));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, key === "size" ? item * factor : scaled(item, factor)]));
  }

  window.darkfigure = window.darkfigure || {};
  window.darkfigure.ChartView = function ({ figure, config, height, words, label }) {
    const { createElement: h, useLayoutEffect, useMemo, useRef, useState } = window.React;
    const box = useRef();
    const [width, setWidth] = useState(0);
    useLayoutEffect(() => {
      // A chart in a closed fold has no width, and costs nothing until the fold is opened.
      const measure = () => setWidth(box.current?.closest("details:not([open])") ? 0 : box.current?.clientWidth || 0);
      const [observer, fold] = [new ResizeObserver(measure), box.current.closest("details")];
      measure();
      observer.observe(box.current);
      fold?.addEventListener("toggle", measure);
      return () => (observer.disconnect(), fold?.removeEventListener("toggle", measure));
    }, []);
    const narrow = width < NARROW && words.length > 0;
    const legend = width < NAMED && figure.layout.annotations?.some((note) => note.name === "leader");
    const factor = height === "100%" ? Math.max(0.65, Math.round(20 * Math.min(innerWidth / 1280, innerHeight / 720)) / 20) : 1;
    const crowded = figure.data.some((trace) => Array.isArray(trace.text) && trace.text.filter(Boolean).length * LABEL > width - AXIS);
    const shown = useMemo(() => {
      const sized = factor === 1 ? figure : scaled(figure, factor);
      if (narrow) return stacked(sized, words);
      if (legend) return withLegend(sized);
      return crowded ? endsOnly(sized) : sized;
    }, [figure, narrow, legend, crowded, factor]);
    // Charts below the screen's edge are drawn a moment later, so that those in view do not wait for them.
    const [drawn, setDrawn] = useState(null);
    useLayoutEffect(() => {
      if (!width) return undefined;
      const { top, bottom } = box.current.getBoundingClientRect();
      if (top < innerHeight && bottom > 0) return void setDrawn(shown);
      const later = setTimeout(() => setDrawn(shown), 150);
      return () => clearTimeout(later);
    }, [shown, width > 0]);
    const tall = words.some((text) => text.includes("<br>"));
    const style = { height };
    if (narrow && height !== "100%") style.height = 100 + words.length * (tall ? ROW + 14 : ROW);
    if (legend && height !== "100%") style.height = parseInt(height) + LEGEND_ROW * figure.layout.yaxis2.tickvals.length;
    const plot = width > 0 && drawn && h(window.dash_core_components.Graph, { figure: drawn, config, responsive: true, style, setProps() {} });
    return h("div", { ref: box, className: "chart", role: "img", "aria-label": label, style }, plot);
  };
})();
