// Writes the seeds of the fuzzers that read text, below the current folder.
import { writeFileSync } from "node:fs";

const SEEDS = {
    serial: [
        "ok T:20.1 /200.0 B:19 /0 C:3 /0 T0:1 /2 T1:3 /4 @:0 B@:0\nok N5 P15 B3\nwait\nstart\n",
        "Error:checksum mismatch, Last Line: 3\nResend: 4\nok\necho:busy: processing\n",
        "//action:prompt_begin Go?\n//action:prompt_button Yes\n//action:prompt_show\n//action:pause\n",
        "FIRMWARE_NAME:Marlin 2.1\nCap:EMERGENCY_PARSER:1\necho:  M203 X300 Y300\nX:1 Y:2 Z:3 E:0 Count X:80\n",
        'echo:Unknown command: "G2"\nError:Thermal Runaway\nError:Printer halted. kill() called!\n',
        "N0 M110*35\nG28\nM104 S200\nG2 X9 I3 E1\nM503\nM600\nM876 S0\nM112\n",
    ],
    http: [
        '--b\r\nContent-Disposition: form-data; name="file"; filename="a\\"b"\r\n\r\nG28\r\n--b--\r\n',
        "multipart/form-data; boundary=b; name*=UTF-8''a%20b",
        "/api/v1/jobs/1?a=%2F&b=+",
        "bytes=5-900",
        "http://a:b@[::1]:5000/path",
        "tcp://printer:23",
        "virtual?speed=10",
        Buffer.from("ffd8ffe000040000ffda0002ff00ffd0ffd9", "hex"),
    ],
    files: [
        "[proxy]\ntrusted = ::1\n[commands]\na = sed 'b c' %i\n[chains]\nd = a, weld\n[slicing]\nmemory = 9\n[engines]\np = prusa",
        '{"format": 1, "files": [{"path": "contents/a"}, {"path": "jobs/b/c", "same": "contents/a"}]}',
        '{"a.gcode": {"time": NaN, "note": "\\"Infinity"}}',
        '{"inherits": "b", "settings": {"a": {"children": {"c": {"default_value": 1, "description": "d"}}}}}',
        " --ironing-spacing N\n                     Distance between lines (mm, default: 0.1)\n",
    ],
    settings: [
        '// PLA\n{ "eTemp": 210, "fanStarts": [1, 2], "slice": { "arcs": true }, };',
        "[slice]\nlayer_height = 0.2 # fine\nslicing = conic\nangle = 30\n",
        "slicing = surface\nsurface = wave 2 20\n",
        "slicing = surface\nsurface = bezier 3 2: 0 4 0, 0 4 0\n",
        "slicing = planar\npath = 0,0,0, 0,0,9, 9,0,18\n",
        "modifiers = box 0,0,0 5,5,5: infill_density=50\n",
        '{"segments": [{"underCone": {"apex": [0, 0, 5], "angle": 45}}, {"settings": {"slicing": "conic"}}]}',
        "weld tolerance=0.02, pause z=5, lines",
        '{"spinneretRecipe": 1, "title": "A", "generator": "pipe", "settings": {"radius": 12},' +
            '"fits": [{"product": "B"}], "parameters": [{"setting": "radius", "min": 8, "max": 30}]}',
        "echo:  M201 X3000 E9000\necho:  M205 B20000 S0 J0.01\n",
    ],
};

for (const [fuzzer, seeds] of Object.entries(SEEDS)) {
    seeds.forEach((seed, index) => writeFileSync(`${fuzzer}/${index}`, seed));
}
