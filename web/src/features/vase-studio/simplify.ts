import type { ProfilePoint } from "../../api/types";

function distance(a: ProfilePoint, b: ProfilePoint): number {
    return Math.hypot(b[0] - a[0], b[1] - a[1]);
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
