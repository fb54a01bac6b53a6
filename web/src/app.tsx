import { render, type JSX } from "preact";
import { useCallback, useEffect, useState } from "preact/hooks";

import { call } from "./api";
import { Dashboard } from "./components/Dashboard";
import { SignIn } from "./components/SignIn";
import type { User } from "./types";

import "uplot/dist/uPlot.min.css";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/dashboard.css";

function App(): JSX.Element | null {
    // Undefined until the server has said whether there is a session.
    const [user, setUser] = useState<User | null>();
    const signOut = useCallback(() => {
        setUser(null);
    }, []);
    useEffect(() => {
        call<User>("GET", "/session").then(setUser, signOut);
    }, [signOut]);

    if (user === undefined) {
        return null;
    }
    return user ? <Dashboard user={user} onSignedOut={signOut} /> : <SignIn onSignedIn={setUser} />;
}

const root = document.getElementById("app");
if (root) {
    render(<App />, root);
}
