// Draws the data of map_layers.py on a Leaflet map. Text is only ever set as textContent.
window.ssrp = (() => {
  const STREET_LOOKS = [["#e3e7ea", 0.7], ["#d9dee3", 1], ["#c3cad2", 1.8], ["#b0b9c3", 2.6]];
  const ARROW_GAP_PX = 90;
  const ROOM_FOR_LEGEND_PX = 560;
  const PLAY_MS = 25000;
  let stopPlaying = () => {};
  let map, groups, legend, heading, drawing = { layers: {}, legend: [] }, arrows = [];

  function element(tag, text, className) {
    return Object.assign(document.createElement(tag), { textContent: text, className: className ?? "" });
  }

  function setUp(leafletMap, namedGroups, streets, bounds) {
    map = leafletMap;
    groups = new Map(namedGroups);
    namedGroups.forEach(([name], depth) => { map.createPane(paneOf(name)).style.zIndex = 450 - depth; });
    map.attributionControl.setPrefix("Leaflet").addAttribution("Streets © OpenStreetMap contributors");
    const corner = (position, className, text = "") =>
      Object.assign(L.control({ position }), { onAdd: () => element("div", text, className) }).addTo(map);
    const key = element("details", ""), legendBox = corner("bottomright", "ssrp-legend").getContainer();
    legendBox.appendChild(key).append(element("summary", "Legend"), (legend = element("section", "")));
    heading = corner("topleft", "ssrp-heading");
    corner("bottomleft", "ssrp-north", "▲\nN");
    L.DomEvent.disableScrollPropagation(legendBox);
    L.DomEvent.disableClickPropagation(legendBox);
    // The frame may have no size yet, and its style sheets may still be on their way.
    let fitted = false;
    const fit = () => {
      map.invalidateSize();
      if (fitted || map.getSize().x <= 50) return;
      map.fitBounds(bounds, { animate: false });
      fitted = true;
      key.open = map.getSize().x >= ROOM_FOR_LEGEND_PX;
    };
    fit();
    new ResizeObserver(fit).observe(map.getContainer());
    if (streets) drawStreets(streets);
    map.on("overlayadd overlayremove", drawLegend).on("zoomend", drawArrows);
  }

  function paneOf(layer) {
    return "layer" + [...groups.keys()].indexOf(layer);
  }

  function drawStreets({ origin, names, ways }) {
    const pane = map.createPane("streets");
    Object.assign(pane.style, { zIndex: 150, pointerEvents: "none" });
    const renderer = L.canvas({ pane: "streets" });
    const decoded = ways.map(([rank, name, ...steps]) => {
      let [lat, lon] = origin;
      const points = [];
      for (let i = 0; i < steps.length; i += 2) points.push([(lat += steps[i]) / 1e5, (lon += steps[i + 1]) / 1e5]);
      return { rank, name: names[name], points };
    });
    STREET_LOOKS.forEach(([color, weight], rank) => {
      const paths = decoded.filter((way) => way.rank === rank).map((way) => way.points);
      if (paths.length) L.polyline(paths, { renderer, color, weight, interactive: false }).addTo(map);
    });
    nameStreets(decoded.filter((way) => way.name).sort((a, b) => b.rank - a.rank), pane);
  }

  // Each name once, on its longest stretch in view, main roads first, wherever there is room.
  function nameStreets(ways, pane) {
    const labels = pane.appendChild(element("div", "", "ssrp-names leaflet-zoom-hide"));
    const place = () => {
      const view = map.getBounds().pad(-0.04), lowest = map.getZoom() >= 15.5 ? 1 : 2, best = new Map();
      for (const { rank, name, points } of map.getZoom() >= 12 ? ways : []) {
        if (rank < lowest || !view.contains(points[0])) continue;
        const middle = (points.length - 1) >> 1;
        const [a, b] = [points[middle], points[middle + 1]].map((p) => map.project(p).subtract(map.getPixelOrigin()));
        if (a.distanceTo(b) > (best.get(name)?.length ?? 4)) best.set(name, { a, b, length: a.distanceTo(b) });
      }
      const taken = [];
      labels.replaceChildren();
      for (const [name, { a, b }] of best) {
        const at = a.add(b).divideBy(2), reach = 2.8 * name.length + 8;
        if (taken.some(([other, room]) => other.distanceTo(at) < room + reach)) continue;
        taken.push([at, reach]);
        const angle = Math.atan((b.y - a.y) / (b.x - a.x));
        labels.appendChild(element("span", name)).style.transform =
          `translate(${at.x}px, ${at.y}px) translate(-50%, -50%) rotate(${angle}rad) translateY(-8px)`;
      }
    };
    map.on("moveend", place);
    place();
  }

  function shape(feature, layer) {
    const pane = paneOf(layer), interactive = Boolean(feature.tip);
    const options = { ...feature.style, pane, interactive, className: feature.className };
    if (feature.kind === "line") return L.polyline(feature.points, options);
    if (feature.kind === "area") return L.rectangle(feature.points, options);
    if (feature.kind === "dot") return L.circleMarker(feature.at, options);
    const html = element("span", feature.text, feature.above ? "above" : "");
    html.style.background = feature.style.color;
    return L.marker(feature.at, { icon: L.divIcon({ html, className: "ssrp-badge", iconSize: [0, 0] }), interactive, keyboard: false, zIndexOffset: feature.above ?? 0 });
  }

  function draw(next) {
    drawing = next;
    for (const [name, group] of groups) {
      group.clearLayers();
      for (const feature of drawing.layers[name] ?? []) {
        const layer = shape(feature, name).addTo(group);
        if (feature.tip) layer.bindTooltip(() => element("div", feature.tip, "ssrp-tip"), { sticky: true });
      }
    }
    drawArrows();
    drawLegend();
    heading.getContainer().replaceChildren(...drawing.heading.map((line) => element("div", line)));
    stopPlaying();
    if (drawing.animation) play(drawing.animation);
  }

  // The runs, again and again: each bus moves along its line against one clock.
  function play({ start, end, buses }) {
    const clock = L.control({ position: "topright" }), time = element("div", "", "ssrp-clock"), button = element("button", "Pause");
    clock.onAdd = () => { const box = element("div", "", "ssrp-player"); box.append(time, button); return box; };
    L.DomEvent.disableClickPropagation(clock.addTo(map).getContainer());
    const markers = buses.map(({ points, text, color }) => {
      const html = element("span", text);
      html.style.background = color;
      return L.marker(points[0], { icon: L.divIcon({ html, className: "ssrp-badge ssrp-bus", iconSize: [30, 30] }), interactive: false, zIndexOffset: 999 }).addTo(map);
    });
    let played = 0, before = performance.now(), paused = false;
    button.onclick = () => { paused = !paused; button.textContent = paused ? "Play" : "Pause"; };
    const timer = setInterval(() => {
      const now = performance.now();
      if (!paused) played = (played + (now - before) / PLAY_MS) % 1.1;
      before = now;
      const due = start + (end - start) * Math.min(1, played);
      time.textContent = new Date((due + 86400) * 1000).toISOString().slice(11, 16);
      buses.forEach(({ points, times }, bus) => {
        const next = times.findIndex((seconds) => seconds >= due), last = Math.max(0, next - 1);
        const share = next > 0 ? (due - times[last]) / (times[next] - times[last]) : 0;
        markers[bus].setOpacity(next > 0 ? 1 : 0);
        if (next > 0) markers[bus].setLatLng([0, 1].map((i) => points[last][i] + share * (points[next][i] - points[last][i])));
      });
    }, 50);
    stopPlaying = () => { clearInterval(timer); [clock, ...markers].forEach((part) => part.remove()); };
  }

  function drawArrows() {
    arrows.forEach(([group, layer]) => group.removeLayer(layer));
    arrows = [];
    for (const [name, group] of groups) {
      for (const line of (drawing.layers[name] ?? []).filter((feature) => feature.arrows)) {
        const options = { pane: paneOf(name), interactive: false, color: "#fff", weight: 1, smoothFactor: 0, fillColor: line.style.color, fillOpacity: 1 };
        arrows.push([group, L.polygon(arrowHeads(line.points[0]), options).addTo(group)]);
      }
    }
  }

  function arrowHeads(path) {
    const points = path.map((point) => map.project(point)), heads = [];
    let due = ARROW_GAP_PX / 2;
    for (let i = 1; i < points.length; i++) {
      const length = points[i].distanceTo(points[i - 1]);
      const ahead = points[i].subtract(points[i - 1]).divideBy(length), side = L.point(-ahead.y, ahead.x);
      for (; due < length; due += ARROW_GAP_PX) {
        const at = points[i - 1].add(ahead.multiplyBy(due));
        const corner = (a, s) => map.unproject(at.add(ahead.multiplyBy(a)).add(side.multiplyBy(s)));
        heads.push([[corner(7, 0), corner(-5, 5.5), corner(-5, -5.5)]]);
      }
      due -= length;
    }
    return heads;
  }

  function drawLegend() {
    const rows = drawing.legend.filter(({ layer }) => groups.has(layer) && map.hasLayer(groups.get(layer)));
    legend.replaceChildren(...rows.map(({ kind, label, style }) => {
      const sample = element("i", "", kind), row = element("div", label);
      if (kind === "line") sample.style.borderTop = `${Math.max(2, style.weight)}px ${style.dashArray ? "dashed" : "solid"} ${style.color}`;
      else if (kind === "area") sample.style.cssText = `background:${style.fillColor};opacity:${style.fillOpacity};width:16px;height:14px`;
      else sample.style.cssText = `background:${style.fillColor};border:${style.weight}px solid ${style.color};width:${2 * style.radius}px;height:${2 * style.radius}px`;
      row.prepend(element("b", ""));
      row.firstChild.append(sample);
      return row;
    }));
  }

  return { setUp, draw };
})();
