// Returns a slider over the named stops of a sweep. It is ECharts' timeline, in
// a chart of its own, so that it can drive several panels.
(names => ({
  index: 0,

  // Calls show with the index of each stop that the reader moves to.
  draw(parent, width, theme, show) {
    const box = Object.assign(document.createElement('div'), {className: 'ccnb-slider', tabIndex: 0, role: 'slider', ariaLabel: 'Frame', ariaValueMin: 1, ariaValueMax: names.length});
    parent.append(box);
    const accent = theme.color('#0072b2'), reached = {color: accent, borderColor: accent}, label = {color: theme.ink, fontFamily: theme.font, fontWeight: 'normal'};
    const labels = names.map(name => name.replace(/^(.{19})..+/u, '$1…')), overhang = text => Math.max(4 * text.length, 20);
    const chart = this.chart = echarts.init(box, null, {width, height: 50});
    chart.setOption({
      options: names.map(() => ({})),
      timeline: {
        axisType: 'category', data: names.map((_, i) => `${i}`), currentIndex: this.index, playInterval: 1500, loop: false, left: 0, right: overhang(labels.at(-1)), top: 0, bottom: 14,
        symbolSize: 9, label: {...label, position: 14, formatter: i => labels[i]}, tooltip: {show: false}, lineStyle: {color: '#8888'}, itemStyle: {color: '#999'},
        checkpointStyle: {...reached, symbolSize: 15, animation: false, shadowBlur: 0},
        controlStyle: {color: theme.ink, borderColor: theme.ink, itemSize: 18, itemGap: overhang(labels[0]) - 6, showPrevBtn: false, showNextBtn: false},
        progress: {lineStyle: reached, itemStyle: reached, label}, emphasis: {itemStyle: reached, controlStyle: reached, label},
      },
    });
    const announce = () => Object.assign(box, {ariaValueNow: this.index + 1, ariaValueText: names[this.index]});
    announce();
    chart.on('timelinechanged', ({currentIndex}) => {
      if (currentIndex == this.index) return;
      this.index = currentIndex;
      announce();
      show(currentIndex);
    });
    // Play at the last stop starts again. The timer waits for ECharts to finish the click.
    chart.on('timelineplaychanged', ({playState}) => {
      if (playState && this.index == names.length - 1) setTimeout(() => chart.dispatchAction({type: 'timelineChange', currentIndex: 0}));
    });
    box.onkeydown = event => {
      const currentIndex = {ArrowLeft: this.index - 1, ArrowRight: this.index + 1, Home: 0, End: names.length - 1}[event.key];
      if (currentIndex === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault(); // JupyterLab then leaves this key alone, and still gets the others
      if (currentIndex in names) chart.dispatchAction({type: 'timelineChange', currentIndex});
    };
  },

  dispose() {
    this.chart?.dispose();
    this.chart = undefined;
  },
}))
