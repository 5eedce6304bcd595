// npm's aws-lambda-ric, the client that Lambda's Node runtime is made of, built outside the project.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const VERSION = "4.0.2";

/** Gives the path of its main module. Its install script would compile curl too, so the system's is linked instead. */
export function runtimeClient(): string {
  const home = join(tmpdir(), `sluice-ric-${VERSION}`);
  const folder = join(home, "node_modules/aws-lambda-ric");
  const main = join(folder, "index.mjs");
  if (existsSync(join(folder, "rapid-client.node"))) return main;

  console.error(`Building aws-lambda-ric in ${home}. It needs cmake, g++ and libcurl's headers.`);
  const run = (line: string): void => {
    const [command = "", ...words] = line.split(" ");
    execFileSync(command, words, { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
  };
  // For its headers.
  const node = `node-linux-${process.arch}`;
  execFileSync("npm", [
    "install",
    "--prefix",
    home,
    "--ignore-scripts",
    `aws-lambda-ric@${VERSION}`,
    `${node}@${process.versions.node}`,
  ]);
  mkdirSync(join(folder, "cpp"), { recursive: true });
  run("tar xJf deps/aws-lambda-cpp.tar.xz --no-same-owner --warning=none -C cpp");
  run("cmake -S cpp -B cpp/build -DCMAKE_CXX_FLAGS=-fPIC");
  run("cmake --build cpp/build");
  run(
    "g++ -shared -fPIC -O1 -std=c++20 -DNAPI_CPP_EXCEPTIONS -Icpp/include -I../node-addon-api " +
      `-I../${node}/include/node ` +
      "-o rapid-client.node src/native/rapid-client.cc cpp/build/libaws-lambda-runtime.a -lcurl -pthread",
  );
  return main;
}
