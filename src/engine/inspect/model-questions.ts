export const modelQuestions = {};
