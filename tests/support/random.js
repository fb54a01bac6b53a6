const MODULUS = 2147483647;

/** Gives the same numbers for the same seed. */
export function seededRandom(seed) {
    const next = () => (seed = (seed * 48271) % MODULUS);
    return {
        below: (limit) => next() % limit,
        between: (min, max) => min + ((max - min) * next()) / MODULUS,
    };
}
