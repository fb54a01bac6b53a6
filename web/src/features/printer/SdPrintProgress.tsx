import type { JSX } from "preact";

import type { CardPrint } from "../../api/types";

/** A print from the printer's own card, which Spinneret only watches. */
export function SdPrintProgress({ card: { file, progress } }: { card: CardPrint }): JSX.Element {
    const name = file ?? "Unnamed file";
    return (
        <div class="grow job-progress">
            <div class="row row-fixed">
                <span class="grow name" title={name}>
                    {name}
                </span>
                <strong class="figures">{Math.floor(progress * 100)} %</strong>
            </div>
            <progress value={progress} aria-label={`Progress of ${name}`} />
            <p class="muted small">From the SD card. Pause or stop it at the printer.</p>
        </div>
    );
}
