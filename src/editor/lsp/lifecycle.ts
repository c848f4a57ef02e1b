// The protocol allows nothing before `initialize` or after `shutdown`. The library does not check.
import {
  ErrorCodes,
  Message,
  type MessageStrategy,
  type MessageWriter,
  type ResponseMessage,
} from "vscode-languageserver";

type Stage = "new" | "running" | "shut down";

function refusalOf(method: string, stage: Stage): ResponseMessage["error"] {
  if (method === "exit") return undefined;
  const code = ErrorCodes.InvalidRequest;
  if (stage === "shut down") return { code, message: "The server has shut down." };
  if (method === "initialize") {
    return stage === "new" ? undefined : { code, message: "The server is initialized already." };
  }
  const early = { code: ErrorCodes.ServerNotInitialized, message: "Send `initialize` first." };
  return stage === "new" ? early : undefined;
}

/** A request out of order gets an error, and such a notification is dropped. */
export function keepingOrder(writer: MessageWriter): MessageStrategy {
  let stage: Stage = "new";
  return {
    handleMessage(message, next) {
      if (Message.isNotification(message) && refusalOf(message.method, stage)) return;
      if (Message.isRequest(message)) {
        const error = refusalOf(message.method, stage);
        const response: ResponseMessage = { jsonrpc: "2.0", id: message.id, error };
        if (error) return writer.write(response);
        if (message.method === "initialize") stage = "running";
        if (message.method === "shutdown") stage = "shut down";
      }
      return next(message);
    },
  };
}
