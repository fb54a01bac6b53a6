import type { JSX } from "preact";

import { API } from "../../api/http";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import type { LibraryFile } from "../../api/types";
import { ConfirmButton, DialogButton, FormDialog } from "../../ui/dialogs";
import { Input } from "../../ui/fields";
import type { Values } from "../../ui/Form";
import { formatBytes, formatMoment, joinFacts } from "../../ui/format";
import { Icon } from "../../ui/Icon";
import { linkTo } from "../../ui/route";
import { describeAnalysis } from "../jobs/JobSummary";
import { Thumbnail } from "../jobs/Thumbnail";
import { PrintDialog } from "../print-options/printOptions";

interface Props {
    file: LibraryFile;
    onChange: () => void;
}

function Rename({ file: { id, name, path }, onChange }: Props): JSX.Element {
    const submit = (values: Values): Promise<void> =>
        call("files.move", { id, name: values.text("name"), folder: values.text("folder") }).then(
            onChange,
        );
    return (
        <FormDialog title={`Rename or move ${name}`} submit="Save" onSubmit={submit}>
            <Input label="Name" name="name" initial={name} required />
            <Input
                label="Folder"
                name="folder"
                initial={path.split("/").slice(0, -1).join("/")}
                placeholder="Top level"
                help="Such as parts/brackets. A missing folder is made."
            />
        </FormDialog>
    );
}

function FileButtons({ file, onChange }: Props): JSX.Element {
    const { id, name, isFolder, analysis } = file;
    const mayOperate = useMay("operator");
    const print = (
        <PrintDialog
            name={name}
            hasPlates={(analysis?.plates ?? 1) > 1}
            queue={(options) => call("files.print", { id, ...options })}
        />
    );
    return (
        <div class="row entry-actions">
            {mayOperate && !isFolder && (
                <DialogButton label={`Print ${name}`} dialog={print}>
                    Print
                </DialogButton>
            )}
            {!isFolder && (
                <a
                    class="button quiet square"
                    href={`${API}/files/${id}/content`}
                    aria-label={`Download ${name}`}
                    title={`Download ${name}`}
                >
                    <Icon name="download" />
                </a>
            )}
            {mayOperate && (
                <DialogButton
                    kind="quiet"
                    icon="edit"
                    label={`Rename ${name}`}
                    dialog={<Rename file={file} onChange={onChange} />}
                />
            )}
            {mayOperate && (
                <ConfirmButton
                    kind="quiet"
                    icon="trash"
                    label={`Delete ${name}`}
                    question={`Delete ${name}?`}
                    consequence={`${isFolder ? "All that is in it goes too" : "It leaves the library"}. Jobs that were made from it stay.`}
                    answer="Delete it"
                    onConfirm={() => call("files.delete", { id }).then(onChange)}
                />
            )}
        </div>
    );
}

export function FileRow({ file, title, onChange }: Props & { title: string }): JSX.Element {
    const { analysis } = file;
    const error = analysis?.findings.find(({ level }) => level === "error");
    return (
        <li class="entry" aria-label={title}>
            {file.isFolder ? (
                <span class="thumbnail">
                    <Icon name="folder" />
                </span>
            ) : (
                <Thumbnail key={file.modifiedAt} of={analysis?.min ? `files/${file.id}` : null} />
            )}
            {file.isFolder ? (
                <a class="grow name" href={linkTo("library", ...file.path.split("/"))}>
                    {title}
                </a>
            ) : (
                <div class="grow">
                    <p class="name">{title}</p>
                    <p class="muted small">
                        {joinFacts(
                            describeAnalysis(analysis),
                            formatBytes(file.size),
                            formatMoment(file.modifiedAt),
                        )}
                    </p>
                    <p class="small warning">{error?.message}</p>
                </div>
            )}
            <FileButtons file={file} onChange={onChange} />
        </li>
    );
}
