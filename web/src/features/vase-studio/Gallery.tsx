import type { JSX } from "preact";

import { useQuery } from "../../api/query";
import type { GalleryVase } from "../../api/types";
import { fromGallery, type Design } from "./design";

function Silhouette({ profile }: Pick<GalleryVase, "profile">): JSX.Element {
    const top = profile.at(-1)?.[1] ?? 1;
    const size = 1.1 * Math.max(top, ...profile.map(([radius]) => 2 * radius));
    const right = profile.map(([radius, z]) => `${radius},${top / 2 - z}`);
    const left = profile.map(([radius, z]) => `${-radius},${top / 2 - z}`).reverse();
    return (
        <svg viewBox={`${-size / 2} ${-size / 2} ${size} ${size}`} aria-hidden="true">
            <polygon points={[...right, ...left].join(" ")} />
        </svg>
    );
}

/** The vases that come with Spinneret, to start from. */
export function Gallery({ onPick }: { onPick: (design: Design) => void }): JSX.Element {
    const vases = useQuery("gallery").data ?? [];
    return (
        <section class="gallery" aria-label="Gallery">
            {vases.map((vase) => {
                const design = fromGallery(vase);
                return (
                    <button
                        key={vase.name}
                        type="button"
                        title={vase.description}
                        onClick={() => onPick(design)}
                    >
                        <Silhouette profile={vase.profile} />
                        {design.name}
                    </button>
                );
            })}
        </section>
    );
}
