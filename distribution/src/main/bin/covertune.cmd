@echo off
rem Runs Covertune with Java 17 or later. JAVA_HOME picks the Java, and JAVA_OPTS adds its options.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "MAIN=org.covertune.cli.Main"
if defined COVERTUNE_MAIN set "MAIN=%COVERTUNE_MAIN%"
set "COVERTUNE_MAIN="
"%JAVA%" --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow %JAVA_OPTS% -cp "%~dp0..\lib\*" %MAIN% %*
exit /b %ERRORLEVEL%
