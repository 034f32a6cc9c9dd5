// The text and the headings of the HTML inside an element.

const BLOCK = /^(P|DIV|H[1-6]|LI|UL|OL|D[LTD]|TR|TABLE|CAPTION|BLOCKQUOTE|PRE|SECTION|ARTICLE|ASIDE|HEADER|FOOTER|FIGURE|FIGCAPTION|HR)$/;

export function contentOf(element) {
  const isPlain = !Array.from(element.children).some((child) => !child.slot && (BLOCK.test(child.tagName) || child.tagName === "BR"));
  const headings = [];
  let text = "";
  const endParagraph = () => (text = text.trimEnd() && `${text.trimEnd()}\n\n`);
  const visit = (node) => {
    if (node.nodeType === Node.TEXT_NODE) {
      const own = isPlain ? node.data.replace(/\n[ \t]+/g, "\n") : node.data.replace(/[ \t\r\n]+/g, " ");
      text += isPlain || /\S$/.test(text.slice(-1)) ? own : own.trimStart();
    }
    if (node.nodeType !== Node.ELEMENT_NODE || node.slot || node.hidden || /^(SCRIPT|STYLE|TEMPLATE)$/.test(node.tagName)) return;
    const isBlock = BLOCK.test(node.tagName);
    if (isBlock) endParagraph();
    if (/^H[1-6]$/.test(node.tagName) && node.textContent.trim()) headings.push({ from: text.length, level: Number(node.tagName[1]) });
    node.childNodes.forEach(visit);
    if (node.tagName === "BR") text = `${text.trimEnd()}\u2028`;
    if (/^T[DH]$/.test(node.tagName)) text += " ";
    if (isBlock) endParagraph();
  };
  element.childNodes.forEach(visit);
  return isPlain ? { text: text.replace(/^[ \t]+/, ""), headings } : { text: text.trimEnd(), headings };
}
