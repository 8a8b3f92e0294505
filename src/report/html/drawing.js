// Draws items with WebGL 2, in a parallel projection.

const VERTEX = `#version 300 es
uniform mat4x3 pose;
uniform mat3 turn;
uniform vec3 low, size, target, scale;
uniform float nearer;
in vec3 corner;
out vec3 place, seen;
void main() {
  place = pose * vec4(low + corner * size, 1.0);
  seen = turn * (place - target) * scale.y;
  gl_Position = vec4(turn * (place - target) * scale - vec3(0.0, 0.0, nearer), 1.0);
}`;

const FRAGMENT = `#version 300 es
precision highp float;
uniform vec4 colour, cut;
uniform bool isLit, hasCaps;
in vec3 place, seen;
out vec4 shown;
void main() {
  vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
  if (dot(cut.xyz, place) > cut.w) discard;
  float light = 0.46 + 0.54 * max(dot(normal, vec3(-0.33, 0.56, 0.76)), 0.0);
  if (hasCaps && !gl_FrontFacing) light = mod(gl_FragCoord.x + gl_FragCoord.y, 8.0) < 1.0 ? 0.6 : 0.85;
  shown = vec4(colour.rgb * (isLit ? light : 1.0), colour.a);
}`;

// Faces that meet at a smaller cosine get a line between them.
const SHARP = 0.85;

const decoded = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

// The camera's right, up and backward directions.
function axesOf({ heading, pitch }) {
  const right = [Math.cos(heading), Math.sin(heading), 0];
  const eye = [Math.sin(heading) * Math.cos(pitch), -Math.cos(heading) * Math.cos(pitch), Math.sin(pitch)];
  return [right, cross(eye, right), eye];
}

function creasesOf(corners, faces, size) {
  const open = new Map();
  const creases = [];
  const way = (from, to) => size.map((side, axis) => side * (corners[3 * to + axis] - corners[3 * from + axis]));
  for (let first = 0; first < faces.length; first += 3) {
    const face = faces.subarray(first, first + 3);
    const across = cross(way(face[0], face[1]), way(face[0], face[2]));
    const length = Math.hypot(...across);
    const normal = across.map((entry) => entry / length);
    if (face[1] === face[2]) {
      creases.push(face[0], face[1]);
      continue;
    }
    for (let side = 0; side < 3; side++) {
      const [from, to] = [face[side], face[(side + 1) % 3]];
      const key = Math.min(from, to) * corners.length + Math.max(from, to);
      const other = open.get(key);
      if (!other) open.set(key, normal);
      else if (open.delete(key) && Math.abs(dot(other, normal)) < SHARP) creases.push(from, to);
    }
  }
  for (const key of open.keys()) creases.push(Math.floor(key / corners.length), key % corners.length);
  return new faces.constructor(creases);
}

// Null where the browser has no WebGL 2.
function painterOn(canvas, meshes) {
  const gl = canvas.getContext('webgl2', { alpha: false, preserveDrawingBuffer: true });
  if (!gl) return null;
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, FRAGMENT]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.enableVertexAttribArray(0);
  gl.enable(gl.DEPTH_TEST);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  const uniforms = {};
  const at = (name) => (uniforms[name] ??= gl.getUniformLocation(program, name));

  function upload(kind, data) {
    const buffer = gl.createBuffer();
    gl.bindBuffer(kind, buffer);
    gl.bufferData(kind, data, gl.STATIC_DRAW);
    return { buffer, count: data.length };
  }

  function prepared(mesh) {
    const corners = new Uint16Array(decoded(mesh.corners));
    const faces = new (mesh.width === 2 ? Uint16Array : Uint32Array)(decoded(mesh.faces));
    return {
      corners: upload(gl.ARRAY_BUFFER, corners),
      faces: upload(gl.ELEMENT_ARRAY_BUFFER, faces),
      lines: upload(gl.ELEMENT_ARRAY_BUFFER, creasesOf(corners, faces, mesh.size)),
    };
  }

  function stroke(item, what, colour) {
    const mesh = meshes[item.mesh];
    const buffers = (mesh.buffers ??= prepared(mesh));
    gl.bindBuffer(gl.ARRAY_BUFFER, buffers.corners.buffer);
    gl.vertexAttribPointer(0, 3, gl.UNSIGNED_SHORT, true, 0, 0);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffers[what].buffer);
    gl.uniformMatrix4x3fv(at('pose'), false, item.pose);
    gl.uniform3fv(at('low'), mesh.low);
    gl.uniform3fv(at('size'), mesh.size);
    gl.uniform4fv(at('colour'), colour);
    const width = mesh.width === 2 ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT;
    gl.drawElements(what === 'faces' ? gl.TRIANGLES : gl.LINES, buffers[what].count, width, 0);
  }

  function begin({ camera, cut, reach }, background) {
    const axes = axesOf(camera);
    const depth = reach + Math.hypot(...camera.target);
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.depthMask(true);
    gl.disable(gl.BLEND);
    gl.clearColor(...background, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(at('turn'), true, axes.flat());
    gl.uniform3fv(at('target'), camera.target);
    gl.uniform3f(at('scale'), (2 * canvas.height) / canvas.width / camera.span, 2 / camera.span, -1 / depth);
    gl.uniform4fv(at('cut'), cut ?? [0, 0, 0, 1]);
    // The depth of one pixel.
    return camera.span / canvas.height / depth;
  }

  function pass(isLit, hasCaps, nearer) {
    gl.uniform1i(at('isLit'), isLit);
    gl.uniform1i(at('hasCaps'), hasCaps);
    gl.uniform1f(at('nearer'), nearer);
  }

  function draw(items, view) {
    const pixel = begin(view, [246 / 255, 247 / 255, 249 / 255]);
    const having = (...looks) => items.filter((item) => looks.includes(item.look));
    const line = ({ colour, look, ink }) => [...colour.slice(0, 3).map((own) => (look === 'solid' ? 0.3 * own : own)), ink ?? 0.7];
    pass(true, Boolean(view.cut), 0);
    for (const item of having('solid', 'plain')) stroke(item, 'faces', item.colour);
    gl.enable(gl.BLEND);
    gl.depthMask(false);
    pass(false, false, 1.5 * pixel);
    for (const item of having('solid', 'glass')) stroke(item, 'lines', line(item));
    pass(true, false, -pixel);
    for (const item of having('glass')) stroke(item, 'faces', item.colour);
    gl.disable(gl.DEPTH_TEST);
    pass(false, false, 0);
    for (const item of having('wires')) stroke(item, 'lines', line(item));
    gl.enable(gl.DEPTH_TEST);
  }

  // The item at a pixel, counted from the lower left. Each is drawn in the colour of its number.
  function pick(items, view, [x, y]) {
    const frame = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, frame);
    const planes = [[gl.RGBA8, gl.COLOR_ATTACHMENT0], [gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT]].map(([format, role]) => {
      const plane = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, plane);
      gl.renderbufferStorage(gl.RENDERBUFFER, format, canvas.width, canvas.height);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, role, gl.RENDERBUFFER, plane);
      return plane;
    });
    begin(view, [0, 0, 0]);
    pass(false, false, 0);
    items.forEach((item, index) => stroke(item, 'faces', [0, 8, 16, 24].map((bit) => (((index + 1) >> bit) & 255) / 255)));
    const found = new Uint8Array(4);
    gl.readPixels(x, y, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, found);
    planes.forEach((plane) => gl.deleteRenderbuffer(plane));
    gl.deleteFramebuffer(frame);
    return items[found[0] + (found[1] << 8) + (found[2] << 16) - 1];
  }

  return { draw, pick };
}
