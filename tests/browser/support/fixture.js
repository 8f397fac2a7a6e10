// One desk and one browser for the tests of a file.

import { after, before, beforeEach } from "node:test";
import { becomeStaff, launch, visit } from "./browser.js";
import { startDesk } from "./programs.js";

export const BOOK = "Book a room tomorrow at 3pm for 4 people for sprint planning";
export const PERSON = "I want to talk to a person";

export function useApp(deskOptions) {
  const app = {
    visit: (test, { url = app.desk.url, ...options } = {}) =>
      visit(test, app.browser, url, options),
    open: async (test, options) => (await app.visit(test, options)).page,
    async openDesk(test, id, options) {
      const page = await app.open(test, options);
      await becomeStaff(page, id);
      return page;
    },
  };
  before(async () => {
    app.desk = await startDesk(deskOptions);
    app.browser = await launch();
  });
  beforeEach(() => app.desk.reset());
  after(() => Promise.all([app.browser?.close(), app.desk?.stop()]));
  return app;
}
