// Returns a field that finds the nodes of a figure's networks by name. ECharts
// highlights the matches, and moves to the chosen one, whose neighbours stay lit.
(() => {
  const element = Object.assign(document.createElement('div'), {className: 'ccnb-search',
    innerHTML: '<input type="search" placeholder="Find a node" aria-label="Find a node" autocomplete="off" spellcheck="false"><span role="status"></span>'});
  const [input, status] = element.children;
  const mostLit = 200, mostLabelled = 12;
  const bare = text => String(text ?? '').replaceAll('\u200b', '');
  // Case and accents do not count.
  const folded = text => bare(text).normalize('NFKD').replace(/\p{Mn}/gu, '').toLowerCase();
  let networks = [], theme, turn = 0, timer;

  // Returns the indexes of the nodes that match, the shortest name first, which is the exact one if there is one.
  function matches(network, query) {
    network.names ??= network.series.data.map(node => folded(node.name));
    const {names} = network;
    return [...names.keys()].filter(i => query && names[i].includes(query)).sort((a, b) => names[a].length - names[b].length);
  }

  // The graph as it is drawn. What the legend hides has the index −1 there, and the rest are numbered anew.
  const graphOf = chart => chart.getModel().getSeriesByIndex(0).getGraph();
  const isHidden = (chart, index) => graphOf(chart).nodes[index].dataIndex < 0;

  // Returns the label of a lit node, whole and within the chart.
  function wholeLabel(chart, series, node) {
    const [x, y] = chart.convertToPixel({seriesIndex: 0}, [node.x, node.y]), room = chart.getWidth(), margin = 4;
    const text = echarts.format.getTextRect(bare(node.name), `bold ${series.label.fontSize}px ${theme.font}`);
    const width = Math.min(text.width + 2, room - 2 * margin), height = text.height * Math.ceil(text.width / width + 0.01);
    const centre = Math.min(Math.max(x, margin + width / 2), room - margin - width / 2);
    return {width, overflow: 'breakAll', offset: [centre - x, 0], position: y < height + 20 ? 'bottom' : 'top'};
  }

  // With move, the chart goes to the chosen node, or back to the whole network.
  function light({chart, series}, matching, chosen, move) {
    const found = matching.filter(index => !isHidden(chart, index));
    const node = found.includes(chosen) && series.data[chosen], lit = node ? [chosen] : chosen == null ? found.slice(0, mostLit) : [];
    const approach = node && series.data.length > 150;
    for (const dataType of ['node', 'edge']) chart.dispatchAction({type: 'downplay', seriesIndex: 0, dataType});
    const view = approach ? {center: [node.x, node.y], zoom: Math.sqrt(series.data.length) / 12} : {center: null, zoom: 1};
    if (move) chart.setOption({series: view});
    // The nodes of a graph of clusters have their own labels.
    const labelled = new Set(lit.length <= mostLabelled ? lit.filter(index => !series.data[index].label) : []);
    // On ECharts' layer for hovering, a label keeps its old style, and the lit edges cross it.
    chart.setOption({hoverLayerThreshold: lit.length ? Infinity : 500, series: {
      data: series.data.map((other, i) => labelled.has(i) ? {...other, emphasis: {label: wholeLabel(chart, series, other)}} : other),
      blur: {itemStyle: {opacity: 0.25}},
      emphasis: {
        focus: node ? 'adjacency' : lit.length ? 'self' : 'none',
        lineStyle: {opacity: 1},
        itemStyle: {opacity: 1, shadowColor: theme.ink, shadowBlur: lit.length ? 5 : 0},
        label: {show: series.label.show || labelled.size > 0, opacity: 1, fontWeight: 'bold',
          textBorderColor: theme.paper, textBorderWidth: 3},
      },
    }});
    // A shape remembers that layer, whatever the threshold is now.
    if (lit.length) for (const {states} of chart.getZr().storage.getDisplayList(true)) delete states.emphasis?.hoverLayer;
    const {nodes, edgeData} = graphOf(chart);
    const edges = node && nodes[chosen].edges.filter(edge => edge.dataIndex >= 0).map(edge => edgeData.getRawIndex(edge.dataIndex));
    // In one batch, since each action of its own would undo the other.
    const batch = [{dataType: 'node', dataIndex: lit}, {dataType: 'edge', dataIndex: edges, notBlur: true}].filter(action => action.dataIndex?.length);
    if (batch.length) chart.dispatchAction({type: 'highlight', seriesIndex: 0, batch});
  }

  // One match is chosen if it is the only one or the exact one, or when Enter steps to it.
  function run(move = true) {
    const query = folded(input.value.trim());
    status.textContent = query && 'No node has that name.';
    for (const network of networks.filter(network => !network.chart.isDisposed())) {
      const found = matches(network, query), settled = found.length == 1 || network.names[found[0]] == query;
      const step = turn - !settled, chosen = step < 0 ? undefined : found[step % found.length], node = network.series.data[chosen];
      light(network, found, chosen, move);
      if (node) {
        const group = bare(node.value ?? network.series.categories[node.category].name);
        const hidden = isHidden(network.chart, chosen) ? ' · hidden by the legend' : '';
        status.textContent = bare(node.name) + (group && `: ${group}`) + hidden +
          (found.length > 1 ? ` · match ${step % found.length + 1} of ${found.length}, Enter for the next` : '');
      } else if (found.length) {
        status.textContent = `${found.length.toLocaleString('en')} nodes match. Enter steps through them.`;
      }
    }
  }

  input.oninput = () => {
    turn = 0;
    clearTimeout(timer);
    timer = setTimeout(run, 120);
  };
  input.onkeydown = event => {
    if (event.key != 'Enter' || event.shiftKey) return; // Shift+Enter runs the cell
    turn++;
    run();
  };
  return {
    element,
    // Lights the matches again, and leaves the view where it is.
    repeat: () => input.value && run(false),
    // Takes the charts that are drawn now, and finds the name in them again.
    attach(charts, options, newTheme) {
      theme = newTheme;
      networks = options.map((option, i) => ({chart: charts[i], series: option.series[0]})).filter(({series}) => series?.type == 'graph');
      if (input.value) run();
    },
  };
})
