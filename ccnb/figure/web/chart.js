// Draws one figure with ECharts in place of its static picture. It adds what
// depends on the page: sizes, the theme's colours, one legend and tooltips.
// The controls are those of zoom.js, hover.js, slider.js and search.js that the figure needs.
(function (id, spec, controls) {
  'use strict';
  const root = document.currentScript?.closest('.ccnb-figure') ||
    [...document.querySelectorAll(`[data-ccnb-id="${id}"]`)].find(other => !other.ccnbStarted);
  if (!root || root.ccnbStarted) return;
  root.ccnbStarted = true;

  const font = (spec.fontFile ? `ccnb-${id},` : '') + spec.families, em = spec.fontSize;
  const scripts = /([_^])\{([^{}]*)\}/g;
  const bare = text => String(text ?? '').replaceAll('\u200b', '');
  const escape = text => String(text ?? '').replace(/[&<>"']/g, c => `&#${c.charCodeAt(0)};`);
  const plain = text => bare(escape(text));
  const marked = text => bare(escape(text).replace(scripts, (_, s, t) => s == '_' ? `<sub>${t}</sub>` : `<sup>${t}</sup>`));
  const element = (parent, tag, className, html) =>
    parent.appendChild(Object.assign(document.createElement(tag), {className, innerHTML: html ?? ''}));
  const role = series => String(series.id).split('-')[0];
  // The colours that are too dark for a dark page.
  const lighter = {'#0072b2': '#3d9be0', '#7b1e4b': '#c9508c', '#332288': '#9183f0', '#444444': '#cccccc', '#707880': '#9aa4ae',
    '#111111': '#f4f4f4', '#00555a': '#2fa0a8', '#6a4cc0': '#a48cf0', '#f0b8a8': '#8a5548', '#2f2fff': '#7c7cff', '#5c4400': '#b8923c'};

  function number(x, digits, small = 1e-4, large = 1e9) {
    if (typeof x != 'number') return plain(x);
    if (x == 0 || Math.abs(x) >= small && Math.abs(x) < large)
      return (x + 0).toLocaleString('en', {maximumSignificantDigits: Number.isInteger(x) ? 15 : digits}).replace('-', '−');
    const [mantissa, power] = x.toExponential(digits - 1).split('e');
    const raised = [...String(+power)].map(c => '⁰¹²³⁴⁵⁶⁷⁸⁹'[c] || '⁻').join('');
    return `${+mantissa}×10${raised}`.replace(/^(-?)1×/, '$1').replace('-', '−');
  }

  // go-echarts marks functions in strings. Only keys that never hold data are read so.
  function revive(key, value) {
    const isCode = /^(renderItem|formatter|valueFormatter|position|symbolSize)$/.test(key) && /^__f__[^]*__f__$/.test(value);
    return isCode ? Function(`return (${value.slice(5, -5)})`)() : value;
  }

  // ECharts labels only the decades, which a short range may lack.
  function logTicks(low, high, most) {
    const decades = Math.log10(high / low), stride = Math.ceil(decades / most), ticks = [];
    const digits = 3 * decades < most ? [1, 2, 5] : decades < 2.2 ? [1, 3] : [1];
    for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high) + 1e-9; power++)
      if (power % stride == 0) ticks.push(...digits.map(digit => +`${digit}e${power}`));
    return ticks.filter(tick => tick >= low && tick <= high);
  }

  // ECharts' own steps include 3, which misses ½ and 1. A numeric axis's data are its chosen ticks.
  function ticksOf(axis, low, high) {
    const chosen = axis.data?.filter(tick => tick >= low && tick <= high);
    if (chosen?.length > 1) return chosen;
    if (axis.type == 'log' && high > 6 * low) return logTicks(low, high, axis.splitNumber + 2);
    const rough = (high - low) / axis.splitNumber, unit = 10 ** Math.floor(Math.log10(rough)), ratio = rough / unit;
    const step = Math.max(unit * (ratio > 7 ? 10 : ratio > 3.2 ? 5 : ratio > 1.5 ? 2 : 1), axis.minInterval ?? 0);
    return [...Array(24).keys()].map(i => +((Math.floor(low / step) + i) * step).toPrecision(14)).filter(tick => tick >= low && tick <= high);
  }

  // Returns a label as ECharts' rich text, and its styles if it needs any.
  function richText(label, size) {
    const text = String(label ?? '').replace(scripts, (_, s, t) => `{${s == '_' ? 'sub' : 'sup'}|${t}}`);
    const script = verticalAlign => ({fontSize: 0.73 * size, fontFamily: font, verticalAlign, padding: verticalAlign == 'top' ? [-2, 0, 0, 0] : [0, 0, -3, 0]});
    return [bare(text), text == label ? undefined : {sub: script('bottom'), sup: script('top')}];
  }

  function styleTag({name, label}, theme) {
    const [text, rich] = richText(name, label.fontSize);
    Object.assign(label, {formatter: () => text, rich, color: theme.ink, textBorderWidth: 0, backgroundColor: label.backed && theme.paper});
  }

  function tickLabel(axis, x) {
    const size = Math.max(-axis.min, axis.max);
    const exponents = axis.type == 'log' ? axis.min < 5e-4 || size > 5e4 : size < 1e-3 || size >= 1e7;
    return number(x, 10, exponents ? Infinity : 0);
  }

  const widthOf = (axis, ticks) => Math.max(...ticks.map(tick => tickLabel(axis, tick).length)) * 0.54 * em;

  // Returns the width of the axis's labels.
  function styleAxis(axis, theme) {
    const [name, rich] = richText(axis.name, em);
    Object.assign(axis, {name, markup: axis.name, nameTextStyle: {color: theme.ink, fontSize: em, rich}});
    axis.axisLine = {lineStyle: {color: theme.ink}, ...axis.axisLine};
    axis.axisTick = {show: true, alignWithLabel: true, ...axis.axisTick};
    axis.splitLine = {lineStyle: {color: theme.grid}, ...axis.splitLine};
    axis.axisLabel = {color: theme.ink, fontSize: 0.88 * em, margin: 9, hideOverlap: true, ...axis.axisLabel};
    if (axis.type == 'category') return 80;
    axis.axisLabel.formatter ??= x => tickLabel(axis, x);
    axis.startValue = axis.type == 'log' ? axis.min : undefined;
    const ticks = ticksOf(axis, axis.min, axis.max);
    if (!ticks.length) return 40;
    axis.axisTick.customValues = axis.axisLabel.customValues = ticks;
    axis.axisLabel.showMinLabel = axis.axisLabel.showMaxLabel = true;
    return widthOf(axis, ticks);
  }

  // Returns the tooltip's formatter for a network or a heat map.
  function itemTooltip(option) {
    const [first] = option.series, categories = option.xAxis?.[0].type == 'category' && option.xAxis[0].data;
    if (first?.type == 'graph')
      return p => p.dataType != 'node' ? (p.data.weight ? `${plain(p.data.noun)} <b>${plain(p.data.weight)}</b>` : '') :
        `<b>${plain(p.name)}</b><br>` + plain(p.data.value ?? first.categories[p.data.category].name);
    if (first?.type == 'heatmap')
      return p => `${plain(option.yAxis[0].data[p.value[1]])}<br>${plain(categories[p.value[0]])}<br>${marked(first.name)} <b>${number(p.value[2], 6)}</b>`;
  }

  // A tooltip with no room beside the pointer goes to the far edge, where it covers neither the point nor a finger.
  function clearOfPointer([x, y], params, box, item, {contentSize: [wide, tall], viewSize: [width, height]}) {
    if (wide + 20 > Math.max(x, width - x)) return [(width - wide) / 2, y > height / 2 ? 0 : height - tall];
  }

  // Returns the tooltip of points of series, which come in groups of one x.
  function describePoints(groups, option) {
    const axis = option.xAxis[0], span = (from, to) => `${number(from, 4)} to ${number(to, 4)}`;
    const spread = ([, , low, high, least, most]) => {
      if (least != null) return ` (quartiles ${span(low, high)}, whiskers ${span(least, most)})`;
      return low == high ? '' : ` (${span(low, high)})`;
    };
    const row = ({series, name, value}) => (name ? `<b>${plain(name)}</b><br>` : '') +
      `${echarts.format.getTooltipMarker(series.color)}${marked(series.name)} <b>${number(value[1], 8)}</b>${spread(value)}`;
    const heading = x => axis.type == 'category' ? plain(axis.data[x] ?? x) : `${marked(axis.markup || 'x')} = ${number(x, 8)}`;
    // A level holds at every x.
    const levels = option.series.filter(s => role(s) == 'level' && !switchedOff.has(s.name) && s.data[0][1] != null);
    const rows = groups.flatMap(points => [heading(points[0].value[0]), ...points.map(row)]);
    return [...rows, ...levels.map(series => row({series, value: series.data[0]}))].join('<br>');
  }

  // Returns the panel's height.
  function fitGraph(series, width, theme) {
    const [low, high] = [Math.min, Math.max].map(end => ['x', 'y'].map(c => series.data.reduce((a, node) => end(a, node[c]), 0)));
    // ECharts widens an empty range to 2. Only the nodes of a graph of clusters have radii.
    const [wide, tall] = [0, 1].map(i => high[i] - low[i] || 2), rim = 2 * series.data.reduce((most, node) => Math.max(most, node.radius ?? 0), 0);
    const isLong = node => node.name.length > 10, room = rim || series.data.some(isLong) ? 94 : 70;
    const height = Math.min(width * 0.9, 600), margin = series.label?.show ? room : 16;
    const zoom = Math.min((width - margin) / (wide + rim), (height - margin) / (tall + rim), rim ? 0.19 : Infinity);
    Object.assign(series, {left: 'center', top: 'middle', width: wide * zoom, height: tall * zoom, nodeScaleRatio: 0.25,
      labelLayout: series.label?.show && !rim ? {hideOverlap: true} : undefined, edgeLabel: {show: false}, emphasis: {scale: 2, label: {show: !!series.label?.show}}});
    series.label = {...series.label, color: theme.ink, fontSize: 0.85 * em, textBorderWidth: 0, formatter: p => bare(p.name), width: 90, overflow: 'truncate'};
    series.data.forEach((node, index) => node.id = `n${index}`);
    for (const category of series.categories) {
      category.itemStyle.color = theme.color(category.itemStyle.color);
      category.symbolSize = Math.max((series.symbolSize ?? category.symbolSize) * height / 500, 2);
    }
    for (const {lineStyle} of series.links) if (lineStyle) lineStyle.color = theme.color(lineStyle.color);
    if (!rim) return height;
    labelRing(series, zoom, theme);
    return (tall + rim) * zoom + 4 * em;
  }

  // Sizes the discs of a graph of clusters, and puts their names outside the ring and the weights on the lines.
  function labelRing(series, zoom, theme) {
    series.emphasis.scale = 1.05;
    for (const node of series.data) {
      const radius = node.radius * zoom, [x, y] = node.outward;
      Object.assign(node, {symbolSize: 2 * radius, label: {position: 'inside', offset: [x * (radius + (0.4 + 0.25 * node.name.length) * em), y * (radius + 0.8 * em)]}});
    }
    for (const link of series.links.filter(link => link.along)) {
      const [from, to] = [series.data[link.source], series.data[link.target]];
      // The offset runs along the line, from left to right.
      const shift = (link.along - 0.5) * Math.hypot(to.x - from.x, to.y - from.y) * zoom * (to.x < from.x ? -1 : 1);
      link.label = {show: true, position: 'insideMiddle', offset: [shift, 0], formatter: () => link.weight,
        color: theme.ink, opacity: 1, fontSize: 0.8 * em, backgroundColor: theme.paper, padding: [1, 3]};
    }
  }

  const colorBarRoom = option => Math.max(70, 40 + 0.56 * em * Math.max(...(option.visualMap[0].text ?? []).map(end => end.length)));

  // Sets the colour bar and its label beside cells that end at some x.
  function placeColorBar(option, x, height, theme) {
    Object.assign(option.visualMap[0], {seriesIndex: 0, dimension: 2, right: undefined, left: x + 8, top: Math.max(height * 0.2 - 22, 0),
      itemWidth: 12, itemHeight: height * 0.6, hoverLink: false, textStyle: {color: theme.ink}});
    const label = bare(option.series[0].name).replace(scripts, '$2');
    option.graphic = [graphicText(label, em, {x: x + colorBarRoom(option) - 18, y: height / 2, rotation: Math.PI / 2}, theme)];
  }

  const graphicText = (text, fontSize, place, theme) =>
    ({type: 'text', silent: true, ...place, style: {text, align: 'center', fill: theme.ink, fontSize, fontFamily: font}});

  // Returns the panel's height.
  function fitCrossTable(option, width, theme) {
    const [x, y] = [option.xAxis[0], option.yAxis[0]], hasBar = option.visualMap[0].show !== false;
    if (hasBar) width -= colorBarRoom(option);
    const [below, beside] = [x, y].map(axis => Math.min(Math.max(...axis.data.map(name => name.length), 1) * 0.52 * em, 120, width / 4));
    const left = beside + 2.6 * em, wide = Math.min((width - left - 4) / x.data.length, 110), upright = below > wide - 4;
    const height = y.data.length * Math.max(28, Math.min(140 / y.data.length, 48)) || 28;
    Object.assign(x.axisLabel, {interval: 0, hideOverlap: false, rotate: upright ? 90 : 0, width: upright ? below + em : wide, overflow: 'truncate'});
    Object.assign(y.axisLabel, {interval: 0, hideOverlap: false, width: beside + em, overflow: 'truncate'});
    [x.nameGap, y.nameGap] = [(upright ? below : em) + 1.4 * em, beside + 1.4 * em];
    for (const axis of [x, y]) Object.assign(axis, {axisTick: {show: false}, axisLine: {show: false}, splitLine: {show: true, interval: 0, lineStyle: {color: '#e6e6e6'}}});
    option.series[0].itemStyle = {borderColor: '#e6e6e6', borderWidth: 1};
    option.series[0].label = {show: true, formatter: p => p.data.text, fontSize: Math.min(0.88 * em, wide / 3.6)};
    option.grid ??= {show: true, backgroundColor: '#fff', borderColor: theme.grid, left: (width + left - wide * x.data.length) / 2, top: 4, width: wide * x.data.length, height};
    if (hasBar) placeColorBar(option, option.grid.left + option.grid.width, height, theme);
    return height + x.nameGap + 1.8 * em;
  }

  // Completes an option for a panel of some width, and returns the panel's height.
  function complete(option, width, theme) {
    const series = option.series ??= [], formatter = itemTooltip(option);
    option.tooltip = {confine: true, backgroundColor: theme.paper, borderColor: theme.grid, textStyle: {color: theme.ink, fontSize: 12},
      transitionDuration: 0, extraCssText: `box-sizing:border-box;width:max-content;max-width:${width}px;white-space:normal`,
      formatter, position: clearOfPointer, ...option.tooltip};
    // hover.js takes over, unless EditChart has given the chart a formatter.
    if (!option.tooltip.formatter) Object.assign(option.tooltip, {trigger: 'item', triggerOn: 'none'});
    Object.assign(option, {title: undefined, legend: option.legend?.show ? {textStyle: {color: theme.ink}, ...option.legend} : {show: false}, textStyle: {fontFamily: font}, hoverLayerThreshold: 500});
    for (const s of series) {
      Object.assign(s, {color: theme.color(s.color), progressive: 0, clip: !/^(strip|slot)$/.test(role(s)), data: s.data ?? []});
      if (/^(aid|guide|strip|slot|tag|level)$/.test(role(s))) Object.assign(s, {silent: true, tooltip: {show: false}});
      if (role(s) == 'tag') s.data.forEach(point => styleTag(point, theme));
      if (s.lineStyle?.color) s.lineStyle.color = theme.color(s.lineStyle.color);
      if (/^\d/.test(s.lineStyle?.type)) s.lineStyle.type = s.lineStyle.type.split(' ').map(length => s.lineStyle.width * length);
    }
    if (series[0]?.type == 'graph') return fitGraph(series[0], width, theme);
    option.xAxis[0].splitNumber ??= Math.min(Math.max(Math.round(width / 95), 3), 7);
    option.yAxis[0].splitNumber ??= 5;
    const [, labelWidth] = [option.xAxis[0], option.yAxis[0]].map(axis => styleAxis(axis, theme));
    if (series[0] && role(series[0]) == 'cross') return fitCrossTable(option, width, theme);
    if (series[0]?.type == 'heatmap') {
      const y = option.yAxis[0], strip = series.some(s => role(s) == 'strip'), bar = colorBarRoom(option);
      const names = (y.show ? Math.min(Math.max(...y.data.map(name => name.length)) * 0.5 * em, 100) + 12 : 0) + (strip ? 16 : 0);
      const side = Math.min(width - names - bar - 10, 480), left = (width - side - bar + names) / 2;
      // Small names before fewer of them. Zooming in shows the rest.
      y.axisLabel.fontSize = Math.min(Math.max(side / y.data.length - 1, 9), 0.88 * em);
      if (side / y.data.length >= 9) Object.assign(y.axisLabel, {interval: 0, hideOverlap: false});
      y.axisTick.show = !strip;
      option.grid ??= {show: true, backgroundColor: '#fff', borderColor: theme.grid, left, top: 4, width: side, height: side};
      placeColorBar(option, left + side, side, theme);
      if (strip) option.graphic.push(graphicText('truth', 0.8 * em, {x: Math.max(left - 10, em), y: side + 8}, theme));
      return side + (strip ? 22 : 8);
    }
    const x = option.xAxis[0], left = labelWidth + 3 * em;
    option.yAxis[0].nameGap = labelWidth + 15;
    let tilt = 0;
    if (x.type == 'category' && x.data.length <= 30) {
      const longest = Math.min(Math.max(...x.data.map(name => name.length)) * 0.52 * em, 150);
      if (longest > (width - left) / x.data.length - 10) tilt = longest * 0.55;
      Object.assign(x.axisLabel, {interval: 0, hideOverlap: false, rotate: tilt ? 36 : 0, width: 150, overflow: 'truncate'});
      x.nameGap += tilt;
    }
    const slots = series.filter(s => role(s) == 'slot').length;
    option.grid ??= {left, right: 16 + 0.75 * em * slots, top: 10, bottom: (x.name ? 35 + em : 15 + em) + tilt};
    return Math.min(Math.max(width * 0.66, 250), 370) + tilt;
  }

  const edgeColor = (series, link) => (link.lineStyle ?? series.lineStyle).color;

  // A key has a name and colours. One for a kind of edges knows how to hide them.
  function legendKeys(option, chart, theme) {
    if (option.legend.show) return [];
    return option.series.flatMap(s => {
      if (s.type == 'graph') {
        const solid = s.categories.filter(c => c.itemStyle.opacity == null);
        const [grey, ...coloured] = solid.map(c => ({name: c.name, color: c.itemStyle.color, symbol: c.symbol}));
        const shared = coloured.length > 1 && coloured[0].name == coloured[1].name, hidden = new Set();
        const nodes = shared ? [{...coloured[0], swatches: coloured.slice(0, 3).map(key => key.color)}] : coloured;
        const edges = Object.entries(spec.edgeLabels).map(([color, name]) => ({name, color: theme.color(color), line: true, toggle(shown) {
          shown ? hidden.delete(this.color) : hidden.add(this.color);
          chart.setOption({series: {links: s.links.filter(link => !hidden.has(edgeColor(s, link)))}});
        }}));
        return [...nodes, grey, ...edges.filter(key => s.links.some(link => edgeColor(s, link) == key.color))];
      }
      if (s.type == 'heatmap' || /^(aid|slot|tag)$/.test(role(s))) return [];
      return {name: s.name, color: s.color, line: s.type == 'line', dashes: role(s) == 'level' ? undefined : s.lineStyle?.type,
        symbol: s.type == 'bar' || /^(strip|box)$/.test(role(s)) ? 'path://M-1.4-1.2H1.4V1.2H-1.4Z' : role(s) == 'guide' || s.symbol == 'none' ? '' : s.symbol};
    }).filter(key => key.name);
  }

  // The names that the reader has switched off. They stay so as the slider moves.
  const switchedOff = new Set();

  function drawLegend(parent, keys) {
    const seen = new Set();
    for (const key of keys.sort((a, b) => !!a.dashes - !!b.dashes)) {
      if (seen.size == seen.add(key.name + key.color).size) continue;
      const half = key.line || key.swatches ? 13 : 6, color = escape(key.color ?? 'currentColor');
      const dashes = {dashed: '6 3', dotted: '1.5 2'}[key.dashes] ?? key.dashes ?? '';
      const shape = key.swatches?.map((swatch, i) => `<circle r="4" cx="${9 * i - 9}" fill="${escape(swatch)}"/>`).join('') ??
        (key.symbol?.startsWith('path://') ? `<path transform="scale(4)" d="${escape(key.symbol.slice(7))}"/>` : key.symbol ? '<circle r="4"/>' : '');
      const button = element(parent, 'button', '', `<svg width="${2 * half}" viewBox="${-half} -6 ${2 * half} 12" fill="${color}">` +
        (key.line ? `<path d="M-13 0H13" stroke="${color}" stroke-width="1.7" stroke-dasharray="${escape(dashes)}"/>` : '') +
        `${shape}</svg><span>${marked(key.name)}</span>`);
      const show = shown => {
        shown ? switchedOff.delete(key.name) : switchedOff.add(key.name);
        if (key.toggle) keys.forEach(other => other.name == key.name && other.toggle(shown));
        else charts.forEach(chart => chart.dispatchAction({type: shown ? 'legendSelect' : 'legendUnSelect', name: key.name}));
      };
      Object.assign(button, {ariaPressed: !switchedOff.has(key.name), keyName: key.name});
      button.onclick = () => {
        const shown = switchedOff.has(key.name);
        show(shown);
        for (const other of root.querySelectorAll('.ccnb-legend button')) if (other.keyName == key.name) other.ariaPressed = shown;
        search?.repeat();
      };
      if (switchedOff.has(key.name)) show(false);
    }
  }

  // Draws the panels of one stop of the slider, with their legend, and returns their options.
  function drawPanels(body, stop, total, theme) {
    charts.splice(0).forEach(chart => chart.dispose());
    body.replaceChildren();
    const place = spec.legend == 'right' && total < 480 ? 'above' : spec.legend, corner = place.includes(' ');
    body.dataset.legend = place;
    const legend = element(body, 'div', 'ccnb-legend'), panels = element(body, 'div', 'ccnb-panels');
    const room = total - (place == 'right' ? legendWidth : 0), columns = columnsIn(room), each = Math.floor((room - 12 * (columns - 1)) / columns);
    panels.style.gridTemplateColumns = `repeat(${columns}, ${each}px)`;
    const keys = [], options = stop.panels.map(index => {
      const option = JSON.parse(JSON.stringify(spec.options[index]), revive), panel = element(panels, 'div', 'ccnb-panel');
      const letter = spec.stops.length == 1 && spec.letters[index];
      if (option.title.text || letter) element(panel, 'p', '', (letter ? `<b>${plain(letter)}</b>` : '') + marked(option.title.text));
      const frame = element(panel, 'div', 'ccnb-frame'), box = element(frame, 'div', 'ccnb-chart'), height = complete(option, each, theme);
      const chart = echarts.init(box, null, {width: each, height});
      if (charts.push(chart) == 1 && corner) {
        const margins = {left: 0, right: 0, top: 0, bottom: 0, ...option.grid};
        for (const side of place.split(' ')) legend.style[side] = `${margins[side] + 6}px`;
        legend.style.background = `${theme.paper}d`;
        frame.append(legend);
      }
      zoom.prepare(option);
      chart.setOption(option);
      zoom.listen(chart, box, option);
      // Pointing at other nodes puts out what the search has lit.
      for (const type of ['dblclick', 'mouseleave']) box.addEventListener(type, () => search?.repeat());
      if (!option.tooltip.formatter) controls.hover?.(chart, option, theme, groups => describePoints(groups, option));
      if (spec.omissions?.[index]) element(panel, 'small', '', plain(spec.omissions[index]));
      if (spec.unrelated) {
        const own = element(panel, 'div', 'ccnb-legend');
        if (place == 'above') panel.prepend(own);
        drawLegend(own, legendKeys(option, chart, theme));
      } else keys.push(...legendKeys(option, chart, theme));
      return option;
    });
    if (place != 'none') drawLegend(legend, keys);
    // Legends of one height keep the panels of a row in line.
    const own = [...panels.querySelectorAll('.ccnb-panel>.ccnb-legend')], tallest = Math.max(...own.map(box => box.offsetHeight));
    for (const box of own) Object.assign(box.style, {height: `${tallest}px`, alignContent: place == 'above' ? 'end' : 'start'});
    return options;
  }

  const legendWidth = 190, columnsIn = width => Math.max(Math.min(spec.columns, Math.floor(width / 220)), 1);
  const slider = controls.slider?.(spec.stops.map(stop => stop.name)), search = controls.search?.();
  const zoom = controls.zoom(ticksOf, widthOf);
  let charts = [], live, drawnFor, fontLoaded = !spec.fontFile;
  function draw() {
    const width = root.isConnected ? root.clientWidth : 0, ink = getComputedStyle(root).color, state = width && `${width} ${ink}`;
    if (!window.echarts || !fontLoaded || state == drawnFor || !width && root.isConnected) return;
    drawnFor = state;
    // A notebook removes outputs without notice, and may put them back.
    charts.splice(0).forEach(chart => chart.dispose());
    slider?.dispose();
    live?.remove();
    delete root.dataset.ccnb;
    if (!width) return;
    const [red, green, blue] = ink.match(/[\d.]+/g), dark = +red + +green + +blue > 384;
    const theme = {ink, font, grid: dark ? '#444' : '#e4e4e4', paper: dark ? '#222' : '#fff', color: c => dark && lighter[c] || c};
    const columns = columnsIn(width), total = Math.min(width, (columns == 1 ? 660 : 500 * columns) + (spec.legend == 'right' ? legendWidth : 0));
    live = element(root, 'div', 'ccnb-live');
    root.querySelector('.ccnb-static').after(live);
    Object.assign(live.style, {width: `${total}px`, fontFamily: font, fontSize: `${em}px`});
    // The slider stands above the panels, so that it stays under the pointer when their height changes.
    const [top, body] = ['ccnb-controls', 'ccnb-body'].map(name => element(live, 'div', name));
    const show = index => {
      const options = drawPanels(body, spec.stops[index], total, theme);
      search?.attach(charts, options, theme);
    };
    slider?.draw(top, total, theme, show);
    if (search) top.append(search.element);
    show(slider?.index ?? 0);
    if (spec.remark) element(live, 'p', 'ccnb-note', plain(spec.remark));
    const hint = matchMedia('(pointer: coarse)').matches ? 'Tap for a value · pinch to zoom · double-tap to reset' :
      'Click, then scroll to zoom · drag to pan · double-click to reset';
    element(live, 'div', 'ccnb-hint', hint);
    root.dataset.ccnb = 'drawn';
  }

  const redraw = () => setTimeout(draw);
  new ResizeObserver(redraw).observe(root);
  new MutationObserver(redraw).observe(document.body, {attributes: true, attributeFilter: ['class', 'data-jp-theme-name', 'data-theme']});
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw);
  for (const type of ['ccnb-echarts', 'load']) addEventListener(type, redraw);
  if (spec.fontFile) {
    const face = new FontFace(`ccnb-${id}`, Uint8Array.from(atob(spec.fontFile), c => c.charCodeAt(0)));
    face.load().then(() => document.fonts.add(face)).finally(() => (fontLoaded = true, draw()));
  }
  draw();

  // JupyterLab may not have run the output that holds ECharts. The kernel of "ccnb lab" serves it too.
  setTimeout(() => {
    const config = document.getElementById('jupyter-config-data');
    if (window.echarts || !config || window.ccnbAskedForECharts) return;
    window.ccnbAskedForECharts = true;
    const script = element(document.head, 'script', '');
    script.onload = () => dispatchEvent(new Event('ccnb-echarts'));
    script.src = `${JSON.parse(config.textContent).baseUrl}kernelspecs/gonb/echarts.min.js`;
  }, 300);
})
