// The bundler gives a Lox file as its text.
declare module "*.lox" {
  const text: string;
  export default text;
}
