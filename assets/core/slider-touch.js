// Lets a finger scroll the page from a slider. Only a tap or a sideways swipe moves the slider.
//
// Mantine takes hold at the first touch, so that is kept from it. A tap reaches it as a click.
(() => {
  "use strict";

  const SLOP = 8; // The pixels that a finger travels before its direction counts.
  const OPTIONS = { capture: true, passive: true };
  let start = null;

  function touched(event) {
    const track = event.target.closest(".field-slider")?.querySelector(".mantine-Slider-track");
    start = track && { track, x: event.touches[0].clientX, y: event.touches[0].clientY };
    if (start) event.stopPropagation();
  }

  function moved({ touches: [{ clientX, clientY }, secondFinger] }) {
    if (!start || secondFinger) return;
    const [across, down] = [Math.abs(clientX - start.x), Math.abs(clientY - start.y)];
    if (Math.max(across, down) < SLOP) return;
    // Once pressed, Mantine follows the finger by itself.
    if (across > down) start.track.dispatchEvent(new MouseEvent("mousedown", { bubbles: true, clientX, clientY }));
    start = null;
  }

  document.addEventListener("touchstart", touched, OPTIONS);
  document.addEventListener("touchmove", moved, OPTIONS);
})();
