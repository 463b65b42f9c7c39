// A control that is moved or removed drops the focus, and leaves the keyboard nowhere.

const CONTROLS = "a, button, input, select";

/** If the focus has been dropped, gives it to the element or, failing that, to the page's title. */
export function refocus(element) {
  for (const each of [element, document.getElementById("title")]) {
    if (document.activeElement === document.body) {
      each?.focus({ preventScroll: true });
    }
  }
}

/** Changes what is in the scope. If the focused control goes, the one before it takes over, so Tab goes on from there. */
export function keepingFocus(scope, change) {
  const held = document.activeElement;
  const controls = scope.contains(held) ? [...document.querySelectorAll(CONTROLS)] : null;
  change();
  if (controls) {
    const isUsable = (each) => each.isConnected && each.tabIndex >= 0 && !each.disabled && each.checkVisibility();
    refocus(held.isConnected ? held : controls.slice(0, controls.indexOf(held) + 1).findLast(isUsable));
  }
}
