// Moves the player through time while it plays or is dragged. Python's timetable divides a run into legs, and
// says how long each takes.

// While time moves, the graph changes once per beat. A flash takes two changes, so nothing
// flashes more than 2.5 times a second.
const BEAT = 200;
const EVEN = 20000; // milliseconds for a whole run at the pace "even time"

class Playback {
  constructor(player) {
    Object.assign(this, { player, moving: null, beat: null, speed: 1, even: false });
  }

  set(moving) {
    cancelAnimationFrame(this.timer);
    clearTimeout(this.settle);
    this.moving = moving;
    if (!moving) this.beat = null;
    this.player.transport.playing(moving === "play");
  }

  get due() {
    return !this.beat || performance.now() - this.beat.at >= BEAT;
  }

  // Moves to snapshot k. The cursor follows at once. The graph follows at the next beat, and shows the flips
  // since the last beat as shading.
  glide(k) {
    const { player } = this;
    const slow = stillPlease() && this.moving === "play" && this.beat && performance.now() - this.beat.at < 5 * BEAT;
    if (slow) return;
    const due = this.due;
    player.go(player.scene.reel, k, due ? { since: this.beat?.frame ?? k } : { graph: false });
    if (due) this.beat = { at: performance.now(), frame: k };
  }

  drag(k) {
    if (this.moving !== "drag") this.set("drag");
    this.glide(k);
    clearTimeout(this.settle); // a drag that holds still shows the exact state
    this.settle = setTimeout(() => this.player.show(), 2 * BEAT);
  }

  stop() {
    this.set(null);
    this.player.show();
  }

  // Returns the legs of the timetable that come after the current step.
  legs() {
    const { scene, t, steps } = this.player;
    const all = this.even ? [[0, steps, Math.min(EVEN, 500 * steps), null]] : scene.play;
    return all
      .filter(([, stop]) => stop > t)
      .map(([start, stop, time, row]) => {
        const from = Math.max(start, t);
        return { start: from, stop, row, time: row === null ? (time * (stop - from)) / (stop - start) : time };
      });
  }

  play() {
    const { player } = this;
    const { reel, story } = player.scene;
    if (player.t >= player.steps) player.go(reel, 0, { graph: false });
    this.set("play");
    const legs = this.legs();
    let [before, spent, shown] = [performance.now(), 0, null];
    const tick = () => {
      const now = performance.now();
      spent += Math.min(now - before, 250) * this.speed;
      before = now;
      if (legs.length && spent >= legs[0].time && this.due) [spent] = [0, legs.shift()];
      const [leg] = legs;
      if (!leg) {
        this.set(null);
        return player.go(reel, reel.t.length - 1);
      }
      if (leg.row === null) {
        const k = player.frameAt(leg.start + Math.min(spent / leg.time, 1) * (leg.stop - leg.start));
        if (reel.t[k] > player.t && spent < leg.time) this.glide(k);
      } else if (shown !== leg) {
        shown = leg;
        player.go(story, leg.row, { animate: true });
        this.beat = { at: performance.now(), frame: player.frameAt(player.t) + 1 };
      }
      this.timer = requestAnimationFrame(tick);
    };
    this.timer = requestAnimationFrame(tick);
  }
}
