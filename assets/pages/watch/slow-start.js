// The pace of a run shown to a class: single grains and topplings first, then up to full speed.
window.sandpile = window.sandpile ?? {};
sandpile.SlowStart = class {
  static FIRST = 2; // Waves a second.
  static BRISK = 25; // Quiet drops soon reach this pace, or the first toppling would be long in coming.
  static HOLD = 12; // Seconds for which topplings stay at the first pace.
  static DOUBLING = 1.5; // Seconds.

  seconds = 0;

  pace(isToppling) {
    const { FIRST, BRISK, HOLD, DOUBLING } = sandpile.SlowStart;
    const after = (delay) => FIRST * 2 ** (Math.max(0, this.seconds - delay) / DOUBLING);
    return isToppling ? after(HOLD) : Math.max(after(HOLD), Math.min(BRISK, after(DOUBLING)));
  }
};
