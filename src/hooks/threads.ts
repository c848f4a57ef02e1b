// Plugins, module loaders and ESLint itself do some of their work in other threads.
import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";

/** For a thread: gives a function that sends a report to the main one. */
export function reportTo<Report>(name: string): (report: Report) => void {
  const channel = new BroadcastChannel(name);
  channel.unref();
  return (report) => channel.postMessage(report);
}

/** For the main thread: gives a function that delivers, at once, all that was reported so far. */
export function listenTo<Report>(name: string, listener: (report: Report) => void): () => void {
  const channel = new BroadcastChannel(name);
  channel.onmessage = (event) => listener((event as { data: Report }).data);
  channel.unref();
  return () => {
    for (let next; (next = receiveMessageOnPort(channel as unknown as MessagePort));) {
      listener(next.message as Report);
    }
  };
}
