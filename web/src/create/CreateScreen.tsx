import type { JSX } from "preact";

import { useQuery } from "../api/query";
import type { Generator } from "../api/types";
import { capitalize } from "../format";
import { linkTo } from "../route";
import { ErrorNote, Screen, Tabs } from "../ui/basics";
import { GeneratorForm } from "./GeneratorForm";
import { Studio } from "./Studio";

/** The studio, and a form for each generator that the server has. */
export function CreateScreen({ path: [name] }: { path: string[] }): JSX.Element {
    const { data: generators = [], error } = useQuery<Generator[]>("generators.list");
    const generator = generators.find((each) => each.name === (name ?? "spin"));
    const links = {
        [linkTo("create")]: "Vase studio",
        ...Object.fromEntries(
            generators.map((each) => [linkTo("create", each.name), capitalize(each.name)]),
        ),
    };
    return (
        <Screen title="Create" about="Shapes that Spinneret makes itself, with no slicer.">
            <Tabs
                label="Generators"
                links={links}
                current={name === undefined ? linkTo("create") : linkTo("create", name)}
            />
            <ErrorNote message={error} />
            {generator &&
                (name === undefined ? (
                    <Studio spin={generator} />
                ) : (
                    <GeneratorForm generator={generator} />
                ))}
        </Screen>
    );
}
