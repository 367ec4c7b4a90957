// Draws a frame of pixels as round, glowing diodes.

const WIDEST = 1280;

export function drawPanel(canvas, frame, diodes) {
  const pitch = Math.max(2, Math.min(10, Math.floor(WIDEST / Math.max(frame.width, frame.height))));
  canvas.width = frame.width * pitch;
  canvas.height = frame.height * pitch;
  const pixels = atob(frame.pixels);
  const lenses = diodes.map(() => new Path2D());
  for (let at = 0; at < pixels.length; at++) {
    const x = ((at % frame.width) + 0.5) * pitch;
    const y = (Math.floor(at / frame.width) + 0.5) * pitch;
    const path = lenses[pixels.charCodeAt(at)];
    path.moveTo(x + pitch * 0.42, y);
    path.arc(x, y, pitch * 0.42, 0, 2 * Math.PI);
  }
  const context = canvas.getContext("2d");
  lenses.forEach((path, color) => {
    // Even the lowest setting is well visible on a real panel.
    context.globalAlpha = color ? 0.45 + (0.55 * frame.brightness) / 100 : 1;
    context.fillStyle = context.shadowColor = `rgb(${diodes[color]})`;
    context.shadowBlur = color ? pitch : 0;
    context.fill(path);
  });
}
