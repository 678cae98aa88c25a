const node = document.getElementById("reference");

SwaggerUIBundle({
  domNode: node,
  url: node.dataset.schema,
  deepLinking: true,
  docExpansion: "none",
  filter: true,
  defaultModelsExpandDepth: -1,
  validatorUrl: null,
});
