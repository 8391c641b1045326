// Gives a map's box the height that the window has left, and tells the server its size and theme.

// A caveat that comes or goes moves the box by less than this. Once the planner has touched the
// page, that must not refit the map.
const SLACK = 60;
// A new map is hidden until it fits, for at most this many milliseconds.
const PATIENCE = 2500;

export default function ({ data, parentElement, setStateValue }) {
  const host = parentElement.host ?? parentElement;
  const frame = host.closest(`.st-key-${data.slot}`);
  const box = host.closest(`.st-key-${data.slot}_box`);
  if (!frame || !box) return;
  // This function runs again whenever `data` changes; what must last is kept on the box.
  const kept = (box.reliefnet ??= { born: Date.now() });
  kept.stop?.();
  const chart = () => box.querySelector(".stDeckGlJsonChart");

  function wantedHeight() {
    const page = box.closest("[data-testid=stMain]");
    const top = box.getBoundingClientRect().top + (page?.scrollTop ?? 0);
    const left = innerHeight - top - (frame.offsetHeight - box.offsetHeight) - 8;
    if (innerWidth <= 640) return Math.min(0.62 * innerHeight, 1.45 * box.offsetWidth);
    // A map far down a page is scrolled to.
    return left >= 300 ? left : Math.max(300, 0.65 * innerHeight);
  }

  function measure() {
    if (!box.offsetWidth) return;
    if (!data.fixed) {
      const wanted = Math.round(wantedHeight());
      if (Math.abs(wanted - box.offsetHeight) > 2) box.style.height = `${wanted}px`;
    }
    const full = chart()?.offsetWidth > box.offsetWidth + 20;
    const { offsetWidth: width, offsetHeight: height } = full ? chart() : box;
    const dark = Number(getComputedStyle(box).color.match(/\d+/)[0]) > 128;
    const situation = [data.subject, width, innerHeight, dark].join();
    if (situation !== kept.situation) Object.assign(kept, { situation, touched: false });
    // The server's first guess may be a little off. What it was told must be right.
    const [across, less, more] = kept.asked ? [3, 3, 3] : [0.02 * width, 12, 30];
    const spare = height - data.height;
    const tall = kept.touched ? Math.abs(spare) <= SLACK : spare >= -less && spare <= more;
    const fits = tall && Math.abs(width - data.width) <= across && dark === data.dark;
    // Rather a moment's wait than a map that jumps.
    kept.shown ||= (fits && frame.querySelector(".legend")) || Date.now() - kept.born > PATIENCE;
    box.classList.toggle("fitting", !kept.shown);
    // A page that is still being laid out, or dragged to a new size, is left to finish.
    const size = JSON.stringify({ width, height, dark });
    const still = size === kept.size;
    kept.size = size;
    if (fits) kept.waiting = null;
    if (fits || !still || size === kept.waiting) return;
    Object.assign(kept, { asked: true, waiting: size });
    setStateValue("box", JSON.parse(size));
  }

  if (data.fixed) box.style.height = "";

  function zoom(deltaY) {
    const canvas = box.querySelector("canvas");
    if (!canvas) return;
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const at = { clientX: left + data.centre[0] * width, clientY: top + data.centre[1] * height };
    const event = new WheelEvent("wheel", { deltaY, bubbles: true, cancelable: true, ...at });
    canvas.dispatchEvent(event);
  }

  const actions = [() => zoom(-150), () => zoom(150), () => setStateValue("resets", Date.now())];
  parentElement.querySelectorAll("button").forEach((button, n) => {
    button.title = button.ariaLabel = data.buttons[n];
    button.onclick = actions[n];
  });

  // The map fills the window, so the wheel must scroll the page. With Ctrl, or a pinch, it zooms.
  const wheel = (event) => {
    if (event.isTrusted && !event.ctrlKey && !event.metaKey) event.stopPropagation();
  };
  box.addEventListener("wheel", wheel, { capture: true, passive: true });
  // A tip opens towards the middle, so that the edge of the box does not cut it off.
  box.onpointermove = ({ clientX, clientY }) => {
    const { left, top, width, height } = box.getBoundingClientRect();
    const side = (far) => (far ? "calc(-100% - 8px)" : "8px");
    const [x, y] = [clientX - left > width / 2, clientY - top > height / 2].map(side);
    box.style.setProperty("--tip", `${x} ${y}`);
  };
  const touch = () => (kept.touched = true);
  for (const kind of ["pointerdown", "keydown"]) addEventListener(kind, touch, true);
  // Nothing announces that the box has moved, or that the theme has changed.
  const timer = setInterval(measure, 200);
  measure();
  kept.stop = () => {
    clearInterval(timer);
    for (const kind of ["pointerdown", "keydown"]) removeEventListener(kind, touch, true);
    box.removeEventListener("wheel", wheel, { capture: true });
  };
  return kept.stop;
}
