# Writes the data sets of this folder. Run it here: Rscript export.R
sets <- list(
  cbpp = lme4::cbpp,
  penicillin = lme4::Penicillin,
  pastes = lme4::Pastes,
  bacteria = MASS::bacteria,
  indometh = datasets::Indometh,
  sleepstudy = lme4::sleepstudy,
  grouseticks = lme4::grouseticks,
  theoph = datasets::Theoph,
  epil = MASS::epil
)
for (name in names(sets)) {
  write.csv(sets[[name]], paste0(name, ".csv"), row.names = FALSE)
}
