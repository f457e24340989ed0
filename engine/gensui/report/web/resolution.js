// uPlot reads this once, as it loads. Two canvas pixels to each CSS pixel keep print sharp.
window.devicePixelRatio = Math.max(2, window.devicePixelRatio);
