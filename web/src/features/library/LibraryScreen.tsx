import type { JSX } from "preact";
import { useState } from "preact/hooks";

import { fetchJson, messageOf, toForm } from "../../api/http";
import { useQuery } from "../../api/query";
import { useMay } from "../../api/session";
import { call } from "../../api/socket";
import { Empty, ErrorNote, Pager, Screen } from "../../ui/basics";
import { FileButton } from "../../ui/Button";
import { askToConfirm, DialogButton, FormDialog } from "../../ui/dialogs";
import { useDropTarget } from "../../ui/dropTarget";
import { Input } from "../../ui/fields";
import { linkTo } from "../../ui/route";
import { FileRow } from "./FileRow";

const PAGE_SIZE = 50;
const POLL_MS = 3000;

interface Upload {
    file: File;
    progress: number;
}

/** The uploads that are under way, and what starts more. One that is refused stops no other. */
function useUploads(
    folder: string,
    onStored: () => void,
): [Upload[], (files: File[]) => Promise<void>] {
    const [uploads, setUploads] = useState<Upload[]>([]);
    const upload = async (files: File[]): Promise<void> => {
        setUploads((known) => [...known, ...files.map((file) => ({ file, progress: 0 }))]);
        const reasons: string[] = [];
        for (const file of files) {
            const onProgress = (progress: number): void =>
                setUploads((known) =>
                    known.map((each) => (each.file === file ? { file, progress } : each)),
                );
            await fetchJson("POST", "/files", toForm({ folder, file }), onProgress).then(
                onStored,
                (failure: unknown) => reasons.push(messageOf(failure)),
            );
            setUploads((known) => known.filter((each) => each.file !== file));
        }
        if (reasons.length > 0) {
            throw new Error(reasons.join(" "));
        }
    };
    const confirmAndUpload = async (files: File[]): Promise<void> => {
        const present = await call("files.list", { folder });
        const taken = files
            .map(({ name }) => name)
            .filter((name) => present.some((file) => file.name === name));
        if (taken.length === 0) {
            await upload(files);
            return;
        }
        askToConfirm({
            question: "Replace existing files?",
            consequence: `This folder has ${taken.join(", ")} already.`,
            answer: "Replace",
            onConfirm: () => upload(files),
        });
    };
    return [uploads, confirmAndUpload];
}

function Breadcrumbs({ path }: { path: string[] }): JSX.Element {
    return (
        <nav class="crumbs" aria-label="Folders">
            {["Library", ...path.slice(0, -1)].map((name, depth) => (
                <a key={depth} href={linkTo("library", ...path.slice(0, depth))}>
                    {name}
                </a>
            ))}
        </nav>
    );
}

export function LibraryScreen({ path }: { path: string[] }): JSX.Element {
    const folder = path.join("/");
    const mayOperate = useMay("operator");
    const [search, setSearch] = useState("");
    const [offset, setOffset] = useState(0);
    const { data, error, reload } = useQuery(
        "files.list",
        search === "" ? { folder } : { search },
        { everyMs: POLL_MS },
    );
    const [uploads, upload] = useUploads(folder, reload);
    useDropTarget("Drop to keep in the library", upload);

    const newFolder = (
        <FormDialog
            title="New folder"
            submit="Create"
            onSubmit={(values) =>
                call("folders.create", { folder, name: values.text("name") }).then(reload)
            }
        >
            <Input label="Name" name="name" required />
        </FormDialog>
    );
    const actions = (
        <>
            <Input
                label="Search the library"
                bare
                type="search"
                placeholder="Search"
                value={search}
                onValue={setSearch}
            />
            {mayOperate && <DialogButton dialog={newFolder}>New folder</DialogButton>}
            {mayOperate && (
                <FileButton class="button primary" onFiles={upload}>
                    Upload
                </FileButton>
            )}
        </>
    );
    const files = [...(data ?? [])].sort((a, b) => Number(b.isFolder) - Number(a.isFolder));
    return (
        <Screen
            title={path.at(-1) ?? "Library"}
            about={
                path.length > 0 ? (
                    <Breadcrumbs path={path} />
                ) : (
                    "Files that are kept to be printed again."
                )
            }
            actions={actions}
        >
            <ErrorNote message={error} />
            {uploads.map(({ file, progress }, index) => (
                <div key={index}>
                    Uploading {file.name}
                    <progress value={progress} aria-label={`Uploading ${file.name}`} />
                </div>
            ))}
            {data?.length === 0 && (
                <Empty icon="folder" title={search === "" ? "Nothing here yet" : "Nothing matches"}>
                    {search === "" &&
                        mayOperate &&
                        "Drop G-code on this page to keep it. Slicers' uploads arrive here too."}
                </Empty>
            )}
            {files.length > 0 && (
                <ul class="card rows">
                    {files.slice(offset, offset + PAGE_SIZE).map((file) => (
                        <FileRow
                            key={file.id}
                            file={file}
                            title={search === "" ? file.name : file.path}
                            onChange={reload}
                        />
                    ))}
                </ul>
            )}
            <Pager offset={offset} size={PAGE_SIZE} total={files.length} onTurn={setOffset} />
        </Screen>
    );
}
