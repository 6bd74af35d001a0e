// Nested texts as plain elements. A component for each would make an edit wait a quarter of a second.

function made([tag, className, content, key]) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...(Array.isArray(content) ? content.map(made) : [content]));
  if (key !== undefined) element.dataset.key = key;
  return element;
}

export default {
  template: '<div @click="choose"></div>',
  props: { parts: String },
  emits: ["choose"],
  watch: {
    parts() {
      this.draw();
    },
  },
  mounted() {
    this.draw();
  },
  methods: {
    draw() {
      this.$el.replaceChildren(...JSON.parse(this.parts).map(made));
    },
    choose({ target }) {
      if (target.dataset.key) this.$emit("choose", target.dataset.key);
    },
  },
};
