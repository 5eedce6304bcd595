// The command line, with no supervisor.
import { runProgram } from "./program.ts";

void runProgram();
