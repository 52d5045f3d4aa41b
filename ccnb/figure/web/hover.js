// Gives a panel of series its tooltip. ECharts' own goes by the value of x alone, so it can show
// another line's point than the one under the pointer. describe turns groups of points of one x into HTML.
((chart, option, theme, describe) => {
  // In pixels: a point within reach is pointed at, and points within a marker's width overlap.
  const reach = 14, markerWidth = 7;
  const zr = chart.getZr(), style = {stroke: theme.ink, fill: null, opacity: 0.6};
  const line = new echarts.graphic.Line({silent: true, z: 9, style: {...style, opacity: 0.3, lineDash: [4, 3]}});
  const ring = new echarts.graphic.Circle({silent: true, z: 9, style});
  const least = (points, measure) => points.reduce((a, b) => !a || measure(b) < measure(a) ? b : a, undefined);

  // Returns the points of each series that is switched on, with their places, as far as the x axis shows them.
  function placedPoints() {
    const all = [];
    chart.getModel().eachSeries(({seriesIndex, coordinateSystem: grid}) => {
      const series = option.series[seriesIndex];
      if (series.tooltip?.show === false || !grid?.getArea) return;
      const area = grid.getArea(), points = [];
      for (const item of series.data) {
        const value = item?.value ?? item;
        if (value?.[1] == null) continue;
        const [x, y] = grid.dataToPoint(value);
        if (Math.abs(x - area.x - area.width / 2) <= area.width / 2 + 0.5) points.push({series, name: item.name, value, x, y, area});
      }
      all.push(points);
    });
    return all;
  }

  function hide() {
    zr.remove(line);
    zr.remove(ring);
    chart.dispatchAction({type: 'hideTip'});
  }

  function show({offsetX: x, offsetY: y}) {
    if (!chart.containPixel('grid', [x, y])) return hide();
    const all = placedPoints(), points = all.flat(), away = (p, from = {x, y}) => Math.hypot(p.x - from.x, p.y - from.y);
    // Far from every point, a line or a bar still answers for the nearest x. Scattered points do not.
    const isScattered = p => p.series.type == 'scatter', nearest = least(points, p => away(p));
    const chosen = nearest && away(nearest) <= reach ? nearest :
      least(points.filter(p => !isScattered(p)), p => Math.abs(p.x - x) + Math.abs(p.y - y) / 1000);
    if (!chosen) return hide();
    // Each other series adds its point at that x or right beside it, under its own x.
    const groups = new Map([[chosen.value[0], []]]);
    const gap = p => isScattered(p) ? away(p, chosen) : Math.abs(p.x - chosen.x) + Math.abs(p.y - chosen.y) / 1e6;
    for (const own of all) {
      const p = own.includes(chosen) ? chosen : least(own, gap);
      if (p && gap(p) <= markerWidth) groups.set(p.value[0], [...groups.get(p.value[0]) ?? [], p]);
    }
    const {area} = chosen, html = describe([...groups.values()]);
    line.attr({ignore: isScattered(chosen), shape: {x1: chosen.x, x2: chosen.x, y1: area.y, y2: area.y + area.height}});
    ring.attr({ignore: !/line|scatter/.test(chosen.series.type) || !area.contain(x, chosen.y), shape: {cx: chosen.x, cy: chosen.y, r: 7}});
    zr.add(line);
    zr.add(ring);
    chart.dispatchAction({type: 'showTip', x, y, tooltip: {formatter: () => html}});
  }

  zr.on('mousemove', show);
  zr.on('globalout', hide);
  chart.on('datazoom', hide);
})
