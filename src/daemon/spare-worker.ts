// A daemon is started for a request. It imports this first, so that the Node of that request's worker
// boots while the daemon's other modules load.
import { spawnSpare } from "../scheduler/spawn-worker";

spawnSpare();
