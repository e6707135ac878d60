CXXFLAGS = -O2 -std=c++17 -Wall

heur: heur.cpp Makefile
	$(CXX) $(CXXFLAGS) -o $@ heur.cpp
