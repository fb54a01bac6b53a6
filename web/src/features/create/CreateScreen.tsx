import type { JSX } from "preact";

import { useQuery } from "../../api/query";
import { ErrorNote, Screen, Tabs } from "../../ui/basics";
import { capitalize } from "../../ui/format";
import { linkTo } from "../../ui/route";
import { RecipeList } from "../recipes/RecipeList";
import { RecipeView } from "../recipes/RecipeView";
import { Resin } from "../resin/Resin";
import { Slicer } from "../slicer/Slicer";
import { VaseStudio } from "../vase-studio/VaseStudio";
import { GeneratorForm } from "./GeneratorForm";

/** The studio, and a form for each generator that the server has. */
export function CreateScreen({ path: [name, id] }: { path: string[] }): JSX.Element {
    const { data: generators = [], error } = useQuery("generators.list");
    const generator = generators.find((each) => each.name === (name ?? "spin"));
    const OwnForm = name === "slice" ? Slicer : GeneratorForm;
    const links = {
        [linkTo("create")]: "Vase studio",
        ...Object.fromEntries(
            generators.map((each) => [linkTo("create", each.name), capitalize(each.name)]),
        ),
        [linkTo("create", "resin")]: "Resin",
        [linkTo("create", "recipes")]: "Recipes",
    };
    return (
        <Screen
            title="Create"
            about="Vases, pipes and holes from their parameters, models to slice, and light-off delays for resin printers."
        >
            <Tabs
                label="Generators"
                links={links}
                current={name === undefined ? linkTo("create") : linkTo("create", name)}
            />
            <ErrorNote message={error} />
            {name === "resin" && <Resin id={id} />}
            {name === "recipes" &&
                (id === undefined ? (
                    <RecipeList />
                ) : (
                    <RecipeView id={id} generators={generators} />
                ))}
            {generator &&
                (name === undefined ? (
                    <VaseStudio spin={generator} />
                ) : (
                    <OwnForm generator={generator} />
                ))}
        </Screen>
    );
}
