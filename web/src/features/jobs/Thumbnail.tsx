import type { JSX } from "preact";

import { API } from "../../api/http";
import { Icon } from "../../ui/Icon";

/** `of` is such as "jobs/3", or null for what has no thumbnail yet. */
export function Thumbnail({ of }: { of: string | null }): JSX.Element {
    return (
        <span class="thumbnail">
            {of === null ? (
                <Icon name="cube" />
            ) : (
                <img src={`${API}/${of}/thumbnail`} alt="" loading="lazy" />
            )}
        </span>
    );
}
