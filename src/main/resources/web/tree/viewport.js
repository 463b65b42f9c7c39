// Pan and zoom, by pointer, wheel, pinch and keyboard.

const MIN_SCALE = 0.1;
const MAX_SCALE = 3;
const LEGIBLE_SCALE = 0.7;
const NATURAL_SCALE = 1.3;
const MARGIN = 28;
const KEY_STEP = 60;
const DRAG_THRESHOLD = 4;

export const ZOOM_STEP = 1.25;

export class Viewport {
  #frame;
  #scene;
  #view = { x: 0, y: 0, scale: 1 };
  #content = null;
  #pointers = new Map();
  #dragged = false;
  #moved = false;

  constructor(frame, scene) {
    this.#frame = frame;
    this.#scene = scene;
    frame.addEventListener("pointerdown", (event) => this.#press(event));
    frame.addEventListener("pointermove", (event) => this.#drag(event));
    for (const end of ["pointerup", "pointercancel", "pointerleave"]) {
      frame.addEventListener(end, (event) => this.#pointers.delete(event.pointerId));
    }
    frame.addEventListener("click", (event) => this.#dragged && event.stopPropagation(), { capture: true });
    frame.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    frame.addEventListener("keydown", (event) => this.#key(event));
    scene.addEventListener("focusin", ({ target }) => target.matches(":focus-visible") && this.#bringIntoSight(target));
    new ResizeObserver(() => this.#content && !this.#moved && this.show(this.#content)).observe(frame.parentNode);
  }

  /** Shows all the `items` if they stay legible, and otherwise the surroundings of the `subject`. */
  show(content, smallest = LEGIBLE_SCALE) {
    const { items, subject } = (this.#content = content);
    const { width, height } = this.#frame.getBoundingClientRect();
    const left = Math.min(...items.map((item) => item.x));
    const right = Math.max(...items.map((item) => item.x + item.width));
    const bottom = Math.max(...items.map((item) => item.y + item.height));
    const fitting = Math.min((width - 2 * MARGIN) / (right - left), (height - 2 * MARGIN) / bottom);
    const scale = clamp(fitting, smallest, NATURAL_SCALE);
    const offset = (room, from, to, centre) =>
      (to - from) * scale <= room - 2 * MARGIN + 1
        ? (room - (from + to) * scale) / 2
        : clamp(room / 2 - centre * scale, room - MARGIN - to * scale, MARGIN - from * scale);
    const x = offset(width, left, right, subject.x + subject.width / 2);
    this.#set({ x, y: offset(height, 0, bottom, subject.y + subject.height / 2), scale });
    this.#moved = false;
  }

  /** Makes the page the subject, unless the user has chosen the view. */
  keepInSight(page) {
    const { items } = this.#content;
    const subject = items.find((item) => item.node?.page === page);
    if (subject && !this.#moved) {
      this.show({ items, subject });
    }
  }

  fit() {
    if (this.#content) {
      this.show(this.#content, MIN_SCALE);
    }
  }

  /** About a point of the window, or else the middle of the frame. */
  zoom(factor, about) {
    const frame = this.#frame.getBoundingClientRect();
    const [px, py] = about ? [about.x - frame.left, about.y - frame.top] : [frame.width / 2, frame.height / 2];
    const { x, y, scale } = this.#view;
    const ratio = clamp(scale * factor, MIN_SCALE, MAX_SCALE) / scale;
    this.#set({ x: px - (px - x) * ratio, y: py - (py - y) * ratio, scale: scale * ratio });
  }

  #pan(dx, dy) {
    this.#set({ ...this.#view, x: this.#view.x + dx, y: this.#view.y + dy });
  }

  #set(view) {
    this.#view = view;
    this.#moved = true;
    this.#scene.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.scale})`);
  }

  #press(event) {
    this.#dragged = false;
    if (event.button === 0) {
      this.#pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    }
  }

  #drag(event) {
    const last = this.#pointers.get(event.pointerId);
    const now = { x: event.clientX, y: event.clientY };
    if (!last || (!this.#dragged && distance(last, now) < DRAG_THRESHOLD)) {
      return;
    }
    // Capturing the pointer any sooner would take plain clicks away from the nodes.
    this.#frame.setPointerCapture(event.pointerId);
    this.#dragged = true;
    const other = [...this.#pointers.values()].find((pointer) => pointer !== last);
    if (other) {
      this.zoom(distance(now, other) / (distance(last, other) || 1), other);
    } else {
      this.#pan(now.x - last.x, now.y - last.y);
    }
    this.#pointers.set(event.pointerId, now);
  }

  /** A plain turn of the wheel still scrolls the page. A pinch on a touchpad arrives with ctrlKey. */
  #wheel(event) {
    if (event.ctrlKey || event.metaKey) {
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -25, 25) / 100), { x: event.clientX, y: event.clientY });
    } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      event.preventDefault();
      this.#pan(-event.deltaX, 0);
    }
  }

  #key(event) {
    const action = {
      ArrowLeft: () => this.#pan(KEY_STEP, 0),
      ArrowRight: () => this.#pan(-KEY_STEP, 0),
      ArrowUp: () => this.#pan(0, KEY_STEP),
      ArrowDown: () => this.#pan(0, -KEY_STEP),
      "+": () => this.zoom(ZOOM_STEP),
      "=": () => this.zoom(ZOOM_STEP),
      "-": () => this.zoom(1 / ZOOM_STEP),
      0: () => this.fit(),
    }[event.key];
    if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  }

  #bringIntoSight(element) {
    const frame = this.#frame.getBoundingClientRect();
    const box = element.getBoundingClientRect();
    const shift = (low, high) =>
      Math.max(frame[low] + MARGIN / 2 - box[low], 0) || Math.min(frame[high] - MARGIN / 2 - box[high], 0);
    const [dx, dy] = [shift("left", "right"), shift("top", "bottom")];
    if (dx !== 0 || dy !== 0) {
      this.#pan(dx, dy);
    }
  }
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
