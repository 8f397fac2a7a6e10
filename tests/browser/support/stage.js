// One desk and one browser for the tests of a file.

import { after, before, beforeEach } from "node:test";
import { launch, visit } from "./browser.js";
import { startDesk } from "./programs.js";

export const BOOK = "Book a room tomorrow at 3pm for 4 people for sprint planning";
export const PERSON = "I want to talk to a person";

export function useStage(deskOptions) {
  const stage = {
    visit: (test, { url = stage.desk.url, ...options } = {}) =>
      visit(test, stage.browser, url, options),
    open: async (test, options) => (await stage.visit(test, options)).page,
  };
  before(async () => {
    stage.desk = await startDesk(deskOptions);
    stage.browser = await launch();
  });
  beforeEach(() => stage.desk.reset());
  after(() => Promise.all([stage.browser?.close(), stage.desk?.stop()]));
  return stage;
}
