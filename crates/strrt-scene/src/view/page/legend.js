// The list of obstacles, which tells them apart and hides them.

import { css, obstacleGroups } from "./palette.js";

/**
 * Fills `parent` with a switch for each group of obstacles, and returns the set of hidden ones, which it keeps up to date.
 * @type {(parent: HTMLElement, obstacles: Obstacle[], hiddenAtFirst: string[]) => Set<Obstacle>}
 */
export function listObstacles(parent, obstacles, hiddenAtFirst) {
  const hidden = new Set(obstacles.filter(({ name }) => hiddenAtFirst.includes(name)));
  for (const { label, members, color } of obstacleGroups(obstacles)) {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: members.some((each) => !hidden.has(each)) });
    box.addEventListener("input", () => members.forEach((member) => (box.checked ? hidden.delete(member) : hidden.add(member))));
    const swatch = document.createElement("i");
    swatch.style.background = css(color);
    parent.appendChild(document.createElement("label")).append(box, swatch, label);
  }
  return hidden;
}
