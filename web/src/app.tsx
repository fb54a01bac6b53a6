import { render, type JSX } from "preact";

import { restoreSession, session } from "./api/session";
import { useStore } from "./api/store";
import { Shell } from "./features/shell/Shell";
import { SignIn } from "./features/shell/SignIn";

import "uplot/dist/uPlot.min.css";
import "./ui/base.css";
import "./ui/controls.css";
import "./features/shell/shell.css";
import "./features/farm/farm.css";
import "./features/printer/printer.css";
import "./ui/lists.css";
import "./features/viewer/viewer.css";
import "./features/vase-studio/studio.css";
import "./features/resin/resin.css";

function App(): JSX.Element {
    return useStore(session) ? <Shell /> : <SignIn />;
}

await restoreSession();
render(<App />, document.getElementById("app") ?? document.body);
