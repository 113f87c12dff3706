// Steps through a run by single steps or single changes. The scene includes the late changes, and everything
// else is requested from Python.

const openReel = (reel) => ({ ...reel, look: unpack(reel.look), share: reel.share && unpack(reel.share) });

class Stepper {
  constructor(player) {
    this.player = player;
    this.reset();
  }

  reset() {
    Object.assign(this, { queue: [], asked: false, steps: null, changes: null });
  }

  // `kind` is "steps" or "changes", and `by` is ±1. Presses are queued while Python answers.
  press(kind, by) {
    this.queue.push([kind, by]);
    if (!this.asked) this.work();
  }

  // Handles the queued presses. `fresh` says that Python has just answered the first one, so it is not asked
  // again.
  work(fresh = false) {
    for (; this.queue.length; this.queue.shift(), fresh = false) {
      const [kind, by] = this.queue[0];
      const t = kind === "steps" ? this.step(by) : this.change(by);
      if (t === undefined) continue;
      if (fresh) {
        this.player.tell("No earlier change has been kept.");
        continue;
      }
      this.asked = true;
      return this.player.ask({ [kind]: t, scene: this.player.scene.id });
    }
  }

  receive({ kind, reel, refusal }) {
    if (refusal) {
      this.reset();
      return this.player.tell(refusal);
    }
    this[kind] = openReel(reel);
    const fresh = this.asked;
    this.asked = false;
    this.work(fresh);
  }

  // The next two methods move the player if the data is at hand. If it is not, they return the step
  // around which Python must send more.
  step(by) {
    const { player } = this;
    const { reel } = player.scene;
    if (!player.ask) {
      const k = player.frameAt(player.t);
      return player.go(reel, clamp(by > 0 || reel.t[k] === player.t ? k + by : k, 0, reel.t.length - 1));
    }
    const t = clamp(player.t + by, 0, player.steps);
    if (t === 0) return player.go(reel, 0);
    const k = this.steps?.t.indexOf(t) ?? -1;
    return k < 0 ? t : player.go(this.steps, k, { animate: true });
  }

  change(by) {
    const { player } = this;
    const { t, steps, scene } = player;
    // A snapshot highlights no change, so the change that led to it counts as an earlier one.
    const earlier = (time) => time < t || (time === t && !player.reel.events?.[player.k]);
    const find = (reel) => (by > 0 ? reel.t.findIndex((time) => time > t) : reel.t.findLastIndex(earlier));
    const none = by > 0 ? "Nothing changes after this step." : "Nothing changes before this step.";
    for (const reel of [scene.story, this.changes]) {
      if (!reel || t < reel.covers[0] || t > reel.covers[1]) continue;
      const k = find(reel);
      if (k >= 0 && reel.t[k] > reel.covers[0]) return player.go(reel, k, { animate: true });
      if (reel.covers[by > 0 ? 1 : 0] === (by > 0 ? steps : 0)) return player.tell(none);
    }
    if (player.ask) return t;
    const k = find(scene.story);
    return k < 0 ? player.tell("This page holds only the late changes of the run.") : player.go(scene.story, k, { animate: true });
  }
}
