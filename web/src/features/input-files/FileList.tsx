import type { JSX } from "preact";

import { Button } from "../../ui/Button";
import { Select } from "../../ui/fields";
import { formatBytes } from "../../ui/format";
import { FILE_ROLE_LABELS, type ChosenFile, type FileRole } from "./chosenFiles";

interface Props {
    chosen: ChosenFile[];
    roles: FileRole[];
    onChange: (change: (chosen: ChosenFile[]) => ChosenFile[]) => void;
}

/** The files for a job, each with the part that it plays. */
export function FileList({ chosen, roles, onChange }: Props): JSX.Element | null {
    const replace = (old: ChosenFile, replacement: ChosenFile[]): void =>
        onChange((known) => known.flatMap((item) => (item === old ? replacement : item)));
    if (chosen.length === 0) {
        return null;
    }
    return (
        <ul class="stack stack-tight">
            {chosen.map((item) => (
                <li key={item.file.name} class="row row-fixed">
                    <span class="grow">
                        {item.file.name}{" "}
                        <span class="muted small figures">{formatBytes(item.file.size)}</span>
                    </span>
                    <Select
                        label={`Use ${item.file.name} as`}
                        bare
                        options={roles.map((role) => [role, FILE_ROLE_LABELS[role]])}
                        value={item.role}
                        onValue={(role) =>
                            replace(item, [{ file: item.file, role: role as FileRole }])
                        }
                    />
                    <Button
                        kind="quiet"
                        icon="close"
                        label={`Remove ${item.file.name}`}
                        onPress={() => replace(item, [])}
                    />
                </li>
            ))}
        </ul>
    );
}
