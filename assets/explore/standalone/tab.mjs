/** Stands in for state/tab.mjs: a session that stays among the fits that the page holds. */

import { notify } from "../../base/notices.mjs";
import { Session } from "../../state/session.mjs";

const explain = () =>
  notify("This page holds no finer fit. Open the data in jplse to see it.", { kind: "info" });

class HeldSession extends Session {
  /** The lowest γ at which every side on screen has its fit. */
  get floor() {
    return Math.max(0, ...this.sides.map((side) => this[side].tiling.floor));
  }

  moveTo(gamma) {
    super.moveTo(Math.max(gamma, this.floor));
  }

  goTo(gamma) {
    if (gamma < this.floor) explain();
    super.goTo(gamma);
  }

  async jump() {
    explain();
  }
}

export const session = new HeldSession();
