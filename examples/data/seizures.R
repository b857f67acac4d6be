# Writes seizures.xlsx: the trial of epil.csv, with a row for each patient.
# Run it from this folder with Rscript; it needs the package openxlsx.
epil <- read.csv("epil.csv")
patients <- epil[epil$period == 1, ]
counts <- matrix(epil$y, ncol = 4, byrow = TRUE)
colnames(counts) <- paste0("seizures_", 1:4)

sheet <- data.frame(
  patient = patients$subject, drug = patients$trt,
  age = patients$age, baseline = patients$base, counts
)
openxlsx::write.xlsx(list(Trial = sheet), "seizures.xlsx", creator = "mixcheck")
