// Returns what lets a reader zoom and pan a panel, with the wheel, the mouse or two fingers.
// ticksOf(axis, low, high) chooses an axis's ticks, and widthOf(axis, ticks) measures their labels.
((ticksOf, widthOf) => {
  const names = ['xAxis', 'yAxis'];
  const zoomOf = (zooms, name) => zooms?.find(zoom => zoom[`${name}Index`] != null);
  // EditChart can leave an axis without a range.
  const isLog = axis => axis?.type == 'log' && axis.min > 0 && axis.max > 0;

  // ECharts zooms by shares of the range of values, which on a logarithmic axis are not shares of its length.
  // So the zoom moves a hidden linear twin, and the axis follows that.
  function prepare(option) {
    for (const name of names) {
      const zoom = zoomOf(option.dataZoom, name);
      if (!zoom) continue;
      zoom.minSpan ??= 0.01;
      if (!isLog(option[name][0])) continue;
      const twin = {type: 'value', min: 0, max: 1, show: false, axisPointer: {show: false}};
      zoom[`${name}Index`] = option[name].push(twin) - 1;
    }
    if (!names.some(name => isLog(option[name]?.[0]))) return;
    // ECharts rounds a logarithmic range to the decimals of the outermost data, and drops the ticks beyond it.
    // Two unseen points with many decimals prevent that.
    const far = 1000 * Math.PI, axes = names.map(name => option[name][0]);
    const data = [axes.map(axis => (axis.min ?? 0) / far), axes.map(axis => (axis.max ?? 0) * far)];
    option.series.push({id: 'aid-decimals', type: 'scatter', symbol: 'none', silent: true, tooltip: {show: false}, data});
  }

  function followZoom(chart, option) {
    const zooms = chart.getOption().dataZoom, change = {};
    for (const name of names) {
      const axis = option[name][0], zoom = zoomOf(zooms, name);
      if (axis.type == 'category' || !zoom) continue;
      const at = percent => axis.min * (axis.max / axis.min) ** (percent / 100), log = isLog(axis);
      const [min, max] = log ? [at(zoom.start), at(zoom.end)] : [zoom.startValue, zoom.endValue];
      const customValues = ticksOf(axis, min, max);
      change[name] = {...(log && {min, max}), axisTick: {customValues}, axisLabel: {customValues}};
      // Longer labels push the name aside. The plot keeps its place, so that it stays under the pointer.
      if (name == 'yAxis') change[name].nameGap = Math.max(axis.nameGap, widthOf(axis, customValues) + 15);
    }
    if (Object.keys(change).length) chart.setOption(change);
  }

  // It leaves alone what the reader has hidden.
  function reset(chart, option) {
    if (option.series[0]?.type == 'graph') return chart.setOption({series: {center: null, zoom: 1}});
    const batch = option.dataZoom?.map((zoom, dataZoomIndex) => ({dataZoomIndex, start: zoom.start ?? 0, end: zoom.end ?? 100}));
    if (batch?.length) chart.dispatchAction({type: 'dataZoom', batch});
  }

  const isZoomed = chart => {
    const {dataZoom, series} = chart.getOption();
    return series[0]?.zoom > 1 || dataZoom?.some(zoom => zoom.end - zoom.start < 99.9);
  };

  // ECharts would take every swipe from the page. It gets only a pinch, and a sideways swipe once the chart is zoomed.
  function shareTouches(chart, box) {
    const distance = ([a, b]) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    let first, pans, spread;
    box.addEventListener('touchstart', ({touches}) => {
      first = touches[0];
      pans = undefined;
      spread = touches.length > 1 && distance(touches);
    }, {capture: true, passive: true});
    box.addEventListener('touchmove', event => {
      const [touch] = event.touches;
      if (event.touches.length > 1) {
        if (event.cancelable) event.preventDefault();
        // ECharts zooms by a tenth for each event, however little the fingers move.
        const ratio = distance(event.touches) / spread;
        if (Math.max(ratio, 1 / ratio) < 1.1) return event.stopPropagation();
        spread *= ratio;
        return;
      }
      if (pans === undefined && distance([first, touch]) > 10) {
        pans = Math.abs(touch.clientX - first.clientX) > Math.abs(touch.clientY - first.clientY) && !!isZoomed(chart);
        if (!pans) chart.getZr().trigger('globalout', {}); // which hides the tooltip
      }
      if (!pans) event.stopPropagation();
    }, {capture: true, passive: false});
  }

  function listen(chart, box, option) {
    // The wheel scrolls the page, until the reader asks for the chart.
    let engaged = false;
    box.addEventListener('pointerdown', () => engaged = true, true);
    box.addEventListener('mouseleave', () => engaged = false);
    const holdBack = event => engaged || event.ctrlKey || event.metaKey || event.stopPropagation();
    for (const type of ['wheel', 'mousewheel']) box.addEventListener(type, holdBack, {capture: true, passive: true});
    box.addEventListener('dblclick', () => reset(chart, option));
    chart.on('datazoom', () => followZoom(chart, option));
    shareTouches(chart, box);
  }

  return {prepare, listen};
})
