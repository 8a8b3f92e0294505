// What the reader does with the view, and with the rows that have a place in it.

const byId = (id) => document.getElementById(id);
const model = JSON.parse(byId('model').textContent);
const canvas = document.querySelector('#viewer canvas');
const painter = painterOn(canvas, model.meshes);
if (!painter) return;

const ORBIT_SPEED = 4;
const CLICK_TRAVEL = 4;
const GHOST = [0.55, 0.6, 0.66, 0.02];
const HOST = [0.3, 0.47, 0.72, 0.1];
const reach = Math.hypot(...model.size);
const layouts = model.layouts.map((layout) =>
  layout.items.map(([mesh, thing, look, colour, pose]) => ({
    mesh, thing, look, colour: colour.map((own) => own / 255), pose: new Float32Array(decoded(pose)),
  })));
const camera = {};
const hidden = new Set();
const marker = Object.assign(document.createElement('i'), { id: 'marker', hidden: true });
// The place that a row has asked for, and the part that was clicked.
let focus = null;
let picked = null;
let isDue = false;

function view() {
  const axis = Number(byId('axis').value);
  if (axis < 0) return { camera, reach };
  // The side that is nearer to the eye is cut away.
  const sign = axesOf(camera)[2][axis] < -1e-6 ? -1 : 1;
  const normal = [0, 1, 2].map((own) => (own === axis ? sign : 0));
  return { camera, reach, cut: [...normal, sign * (byId('cut').value - 0.5) * model.size[axis] * 1.001] };
}

function styled(item) {
  const isFocused = focus?.things.has(item.thing);
  if (focus && !isFocused) return { ...item, look: item.look === 'wires' ? 'wires' : 'glass', colour: GHOST, ink: 0.2 };
  if (isFocused && item === focus.host) return { ...item, look: 'glass', colour: HOST };
  if (item.thing === null || item.thing !== picked) return item;
  return { ...item, colour: item.colour.map((own, channel) => (channel < 3 ? 0.55 * own + 0.45 : Math.max(own, 0.3))) };
}

const shownItems = () => layouts[byId('layout').selectedIndex].filter((item) => !hidden.has(item.thing));

function draw() {
  isDue = false;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  if (!height) return;
  [canvas.width, canvas.height] = [width, height].map((side) => Math.round(side * devicePixelRatio));
  painter.draw(shownItems().map(styled), view());
  marker.hidden = !focus?.isPoint;
  if (focus) {
    const way = focus.at.map((own, axis) => own - camera.target[axis]);
    const [x, y] = axesOf(camera).map((axis) => (dot(axis, way) / camera.span) * height);
    Object.assign(marker.style, { left: `${width / 2 + x}px`, top: `${height / 2 - y}px` });
  }
  byId('hide').disabled = picked === null;
  byId('cut').hidden = byId('axis').value < 0;
  byId('picked').textContent = picked === null ? focus?.said ?? '' : model.names[picked];
}

function redraw() {
  if (!isDue) requestAnimationFrame(draw);
  isDue = true;
}

function setFocus(next) {
  focus?.row.classList.remove('shown');
  next?.row.classList.add('shown');
  [focus, picked] = [next, null];
  redraw();
}

function reset() {
  Object.assign(camera, { target: [0, 0, 0], heading: model.heading, pitch: model.pitch });
  const [across, upward] = axesOf(camera).map((axis) => dot(axis.map(Math.abs), model.size));
  camera.span = 1.06 * Math.max(upward, (across * canvas.clientHeight) / canvas.clientWidth);
  hidden.clear();
  setFocus(null);
}

function float(floats) {
  byId('viewer').classList.toggle('floating', floats);
  byId('dock').hidden = !floats;
  redraw();
}

function showPlace(row) {
  const [things, middle, size, isPoint] = JSON.parse(row.dataset.place);
  const at = middle.map((own, axis) => own - model.centre[axis]);
  // The rows are about the first layout. Of two parts that meet, the larger would hide the place.
  byId('layout').selectedIndex = 0;
  const bulk = (item) => Math.hypot(...model.meshes[item.mesh].size);
  const involved = layouts[0].filter((item) => things.includes(item.thing)).sort((a, b) => bulk(b) - bulk(a));
  const host = isPoint && involved.length > 1 ? involved[0] : null;
  things.forEach((thing) => hidden.delete(thing));
  Object.assign(camera, { target: at, span: Math.max(size, 1e-3 * reach) });
  const said = things.length > 3 ? '' : things.map((thing) => model.names[thing]).join(', ');
  setFocus({ row, things: new Set(things), at, isPoint, host, said });
  const { top, bottom, height } = byId('berth').getBoundingClientRect();
  float(bottom < height / 2 || top > innerHeight - height / 2);
}

function pan([x, y]) {
  const [right, up] = axesOf(camera);
  camera.target = camera.target.map((own, axis) => own - (x * right[axis] + y * up[axis]) * camera.span);
}

function zoom(factor, about) {
  const span = Math.min(Math.max(camera.span * factor, 1e-4 * reach), 20 * reach);
  pan(about.map((own) => own * (span / camera.span - 1)));
  camera.span = span;
  redraw();
}

function pickAt(event) {
  const pixel = [event.offsetX, canvas.clientHeight - event.offsetY].map((own) => Math.floor(own * devicePixelRatio));
  const named = shownItems().map(styled).filter((item) => item.thing !== null);
  const among = (isGlass) => painter.pick(named.filter((item) => (item.look === 'glass') === isGlass), view(), pixel);
  picked = (among(false) ?? among(true))?.thing ?? null;
  redraw();
}

const pointers = new Map();
let travel = 0;
canvas.tabIndex = 0;
canvas.oncontextmenu = (event) => event.preventDefault();
canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, [event.clientX, event.clientY]);
  travel = pointers.size > 1 ? Infinity : 0;
};
canvas.onpointermove = (event) => {
  const [before, now] = [pointers.get(event.pointerId), [event.clientX, event.clientY]];
  if (!before) return;
  pointers.set(event.pointerId, now);
  travel += Math.hypot(now[0] - before[0], now[1] - before[1]);
  if (travel < CLICK_TRAVEL) return;
  const way = [now[0] - before[0], before[1] - now[1]].map((own) => own / canvas.clientHeight / pointers.size);
  const other = [...pointers.values()].find((own) => own !== now);
  if (other) {
    const apart = (from) => Math.hypot(from[0] - other[0], from[1] - other[1]) + 1;
    zoom(apart(before) / apart(now), [0, 0]);
  }
  if (other || event.buttons !== 1 || event.shiftKey) pan(way);
  else {
    camera.heading -= ORBIT_SPEED * way[0];
    camera.pitch = Math.min(Math.max(camera.pitch - ORBIT_SPEED * way[1], -Math.PI / 2), Math.PI / 2);
  }
  redraw();
};
canvas.onpointerup = (event) => {
  if (pointers.delete(event.pointerId) && travel < CLICK_TRAVEL && event.button === 0) pickAt(event);
};
canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
// Until the view has been clicked, the wheel scrolls the page.
canvas.addEventListener('wheel', (event) => {
  if (document.activeElement !== canvas && !focus) return;
  event.preventDefault();
  const about = [event.offsetX - canvas.clientWidth / 2, canvas.clientHeight / 2 - event.offsetY];
  zoom(Math.exp(event.deltaY * (event.deltaMode ? 0.04 : 0.0015)), about.map((own) => own / canvas.clientHeight));
}, { passive: false });

byId('layout').append(...model.layouts.map((layout) => new Option(layout.name)));
byId('layout').hidden = layouts.length < 2;
byId('layout').onchange = () => setFocus(null);
byId('axis').onchange = byId('cut').oninput = redraw;
byId('hide').onclick = () => {
  hidden.add(picked);
  picked = null;
  redraw();
};
byId('reset').onclick = reset;
byId('dock').onclick = () => float(false);
for (const row of document.querySelectorAll('[data-place]')) {
  row.tabIndex = 0;
  row.onclick = () => showPlace(row);
  row.onkeydown = (event) => void (event.key === 'Enter' && showPlace(row));
}
canvas.after(marker);
byId('simplified').hidden = !model.is_simplified;
byId('viewing').hidden = false;
document.body.classList.add('live');
new ResizeObserver(redraw).observe(canvas);
new IntersectionObserver(([seen]) => seen.intersectionRatio >= 0.5 && float(false), { threshold: 0.5 }).observe(byId('berth'));
reset();
