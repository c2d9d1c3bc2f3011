export default {
  render({ model, el }) {
    const buttonsOf = downloader(model);
    follow(model, ["offers"], () => el.replaceChildren(...model.get("offers").slice(0, 1).map(buttonsOf)));
  },
};
