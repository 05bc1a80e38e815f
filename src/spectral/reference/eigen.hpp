// Eigen and Spectra, under namespaces of our own. Include them only through this file.
//
// The linker keeps one copy of each template, and Eigen's alignment and allocator depend on compiler flags.
// Under their own names, our matrices could be freed by the copy in a program that uses Eigen too.
#pragma once

#define Eigen HetcovEigen
#define Spectra HetcovSpectra

#include <Spectra/SymEigsSolver.h>

#include <Eigen/Eigenvalues>
