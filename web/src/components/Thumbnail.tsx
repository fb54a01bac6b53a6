import type { JSX } from "preact";

import { API } from "../api";
import type { Job } from "../types";

export function Thumbnail({ job }: { job: Job }): JSX.Element | null {
    if (job.analysis === null || job.state === "preparing") {
        return null;
    }
    return <img class="thumbnail" src={`${API}/jobs/${job.id}/thumbnail`} alt="" loading="lazy" />;
}
