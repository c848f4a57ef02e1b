" Description: What the .vader files share. Vim's directory is a temporary project.

" Each test asks for its own lints.
let g:ale_lint_on_enter = 0
let g:ale_lint_on_filetype_changed = 0
let g:ale_lint_on_text_changed = 'never'
let g:ale_lint_on_save = 0
let g:ale_echo_cursor = 0
" For the location list, a timer of ALE's takes equal problems out of its results.
let g:ale_set_loclist = 0

function! WaitFor(condition) abort
    if !keg#async#wait#Until({-> eval(a:condition)}, 60000)
        throw 'Gave up waiting for ' . a:condition
    endif
endfunction

" Writes a file's exact bytes.
function! Put(name, text) abort
    call mkdir(fnamemodify(a:name, ':p:h'), 'p')
    call writefile(split(a:text, "\n", 1), a:name, 'b')
endfunction

function! Bytes(name) abort
    return join(readfile(a:name, 'b'), "\n")
endfunction

function! Rules(rules) abort
    call Put('eslint.config.js', 'module.exports = [{ rules: ' . json_encode(a:rules) . ' }];')
endfunction

" Edits a file with this text, in a tab that Close() ends.
function! Open(name, text) abort
    call Put(a:name, a:text)
    execute 'silent tabedit' fnameescape(fnamemodify(a:name, ':p'))
endfunction

function! Close() abort
    for l:info in getbufinfo()
        if l:info.name !~# 'Vader'
            execute 'silent! bwipeout!' l:info.bufnr
        endif
    endfor
endfunction

function! Lint() abort
    ALELint
    call WaitFor('!ale#engine#IsCheckingBuffer(bufnr(''''))')

    return ale#engine#GetLoclist(bufnr(''))
endfunction

function! Codes() abort
    return map(copy(Lint()), 'get(v:val, ''code'', v:val.text)')
endfunction

function! Fix(...) abort
    execute 'ALEFix' (a:0 ? join(a:000) : 'keg')
    call WaitFor('empty(g:ale_fix_buffer_data)')

    return getline(1, '$')
endfunction

" The bytes that fixing and saving leave in a file.
function! FixAndSave(name, text) abort
    call Open(a:name, a:text)
    call Fix()
    silent write
    bwipeout

    return Bytes(a:name)
endfunction

" What the project's own commands make of the same file.
function! FixByHand(name, text) abort
    call Put(a:name, a:text)
    call system('node node_modules/eslint/bin/eslint.js --fix ' . shellescape(a:name))

    if filereadable('.prettierrc')
        call system('node node_modules/prettier/bin/prettier.cjs --write ' . shellescape(a:name))
    endif

    return Bytes(a:name)
endfunction

function! Messages() abort
    return execute('messages')
endfunction

function! Info() abort
    return execute('call ale#debugging#Info()')
endfunction
