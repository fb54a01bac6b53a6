// Turns a person's few points into a profile, and a long profile into few points. How it is printed
// is left to the server's solver.
import type { ProfilePoint } from "../api/types";
import { round } from "../numbers";

const PIECES_PER_SPAN = 24;

function distance(a: ProfilePoint, b: ProfilePoint): number {
    return Math.hypot(b[0] - a[0], b[1] - a[1]);
}

/** The harmonic mean of the slopes on either side, with which a curve never overshoots its points. */
function slopeAt(points: ProfilePoint[], index: number, axis: 0 | 1): number {
    const slopes = [index - 1, index].flatMap((span) => {
        const [from, to] = [points[span], points[span + 1]];
        return from && to ? (to[axis] - from[axis]) / (distance(from, to) || 1) : [];
    });
    const [before = 0, after = before] = slopes;
    return before * after > 0 ? (2 * before * after) / (before + after) : 0;
}

/** A curve through the points whose z never falls, and whose radius stays within theirs. */
export function smoothed(points: ProfilePoint[]): ProfilePoint[] {
    return points.flatMap((from, index) => {
        const to = points[index + 1];
        if (!to) {
            return [from];
        }
        const at = (share: number, axis: 0 | 1): number => {
            const rest = 1 - share;
            const bend =
                rest * slopeAt(points, index, axis) - share * slopeAt(points, index + 1, axis);
            const eased = share * share * (3 - 2 * share);
            return round(
                from[axis] +
                    (to[axis] - from[axis]) * eased +
                    distance(from, to) * share * rest * bend,
                3,
            );
        };
        return Array.from({ length: PIECES_PER_SPAN }, (_, piece): ProfilePoint => [
            at(piece / PIECES_PER_SPAN, 0),
            at(piece / PIECES_PER_SPAN, 1),
        ]);
    });
}

function offLine(point: ProfilePoint, from: ProfilePoint, to: ProfilePoint): number {
    const twiceArea =
        (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0]);
    return distance(from, to) > 0
        ? Math.abs(twiceArea) / distance(from, to)
        : distance(from, point);
}

/** At most `most` of the points: the ends, and then always the one that lies farthest from the rest. */
export function simplified(points: ProfilePoint[], most: number): ProfilePoint[] {
    const spanOf = (
        first: number,
        last: number,
    ): { first: number; last: number; farthest: number; off: number } => {
        const span = { first, last, farthest: first, off: 0 };
        for (let index = first + 1; index < last; index += 1) {
            const [point, from, to] = [points[index], points[first], points[last]];
            const off = point && from && to ? offLine(point, from, to) : 0;
            if (off > span.off) {
                Object.assign(span, { farthest: index, off });
            }
        }
        return span;
    };
    if (points.length <= most) {
        return points;
    }
    const spans = [spanOf(0, points.length - 1)];
    while (spans.length + 1 < most) {
        const worst = spans.reduce((a, b) => (b.off > a.off ? b : a));
        if (worst.off < 0.001) {
            break;
        }
        spans.splice(
            spans.indexOf(worst),
            1,
            spanOf(worst.first, worst.farthest),
            spanOf(worst.farthest, worst.last),
        );
    }
    const kept = new Set([0, ...spans.map(({ last }) => last)]);
    return points.filter((_, index) => kept.has(index));
}
