import { render, type JSX } from "preact";

import { restoreSession, session } from "./api/session";
import { Shell } from "./shell/Shell";
import { SignIn } from "./shell/SignIn";
import { useStore } from "./ui/store";

import "uplot/dist/uPlot.min.css";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/shell.css";
import "./styles/farm.css";
import "./styles/printer.css";
import "./styles/lists.css";
import "./styles/viewer.css";
import "./styles/studio.css";
import "./styles/resin.css";

function App(): JSX.Element {
    return useStore(session) ? <Shell /> : <SignIn />;
}

await restoreSession();
render(<App />, document.getElementById("app") ?? document.body);
