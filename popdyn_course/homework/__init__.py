"""The released address of the kinds of question, which `popdyn_course.questions` defines."""
