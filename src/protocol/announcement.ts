/** In any language, a reply that ends so has left out what it introduces. */
const LEADS_ON = /(?<!:)[:：][*_\s]*$/;
const TRAILS_OFF = /(\.\.\.|…)[*_\s]*$/;
/** A longer reply has said something, however it ends. */
const SHORT = 300;

/** "Now I will edit…", as the last sentence, in the languages where it has a fixed form. The list only adds cases. */
const INTENTIONS = [
  /^((ok|okay|so|now|next|first|then),? )*(i will|i['’]ll|(i['’]m|i am) (now )?going to|i (now |first )?need to|let me|let['’]s) (now |first |next |go ahead and |proceed to )?(add|apply|begin by|change|check|create|delete|edit|examine|explore|find|fix|implement|inspect|investigate|list|look|make the|modify|open|read|refactor|remove|rename|replace|rerun|rewrite|run|search|start by|take a look|test|update|verify|write)\b/i,
  /^(jetzt|nun|als nächstes|zuerst) (werde|bearbeite|ändere|prüfe|lese|schaue|öffne) ich\b/i,
  /^((maintenant|ensuite),? je vais|je vais (maintenant|d['’]abord))\b/i,
  /^(ahora|primero|a continuación,?) voy a\b|^(agora|primeiro),? vou\b/i,
  /^(теперь|сейчас) я (отредактирую|исправлю|проверю|открою|изменю|запущу)/i,
  /^(次に|まず|これから|それでは).*(編集|修正|確認|実行)します。?$/,
  /^((现在|接下来|首先)，?(我将|我来|让我)|让我(先|来)?(查看|检查|修改))/,
];
/** An offer waits for the user. */
const OFFER = /[?？]|\b(you|your|if|once|when|wenn|falls|si|se)\b|если|如果/i;

/** Whether a reply with no call ends by announcing one. */
export function announcesAction(reply: string): boolean {
  const text = reply.trim();
  if (LEADS_ON.test(text.slice(-SHORT))) return true;
  if (text.length > SHORT) return false;
  const last = text.split(/(?<=[.!?])\s+|(?<=[。！？])(?!$)|\n/).at(-1) ?? "";
  if (OFFER.test(last)) return false;
  return (TRAILS_OFF.test(last) && !/^let me know/i.test(last)) || INTENTIONS.some((intention) => intention.test(last));
}
